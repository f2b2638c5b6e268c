"""Name the formats that are not read, and say what to save them as."""

import re

_EXPORT = "Export the table as CSV."
_COPY = "Copy the table into a spreadsheet, and save that as Excel or CSV."
_UNPACK = "Unpack it, and give the CSV or Excel file that is inside."
_GRIDS = "Open it with xarray, and save the table as CSV with to_dataframe().to_csv()."


def _with_pandas(function: str) -> str:
    return f"Open it with pandas.{function}, and save it as CSV or Parquet."


def _stream(name: str) -> bytes:
    """Return the pattern of an old Office file that has a stream of this name, and no workbook."""
    workbook, stream = (f"{text}\0".encode("utf-16-le") for text in ("Workbook", name))
    return rb"\xd0\xcf\x11\xe0(?!.*" + workbook + rb").*" + stream


# Each entry says how a file begins, what it is, and what to do with it.
_FORMATS = [
    (rb"\$FL[23]@", "an SPSS file", "In SPSS or PSPP, save it as CSV, Excel or Stata."),
    (rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB", "a SAS file", _with_pandas("read_sas")),
    (rb"MATLAB \d\.\d MAT", "a MATLAB file", "In MATLAB, save it as CSV with writetable."),
    (rb"\x89HDF\r\n|\x0e\x03\x13\x01", "an HDF5, HDF4 or NetCDF-4 file", _GRIDS),
    (rb"CDF[\x01\x02\x05]", "a NetCDF file", _GRIDS),
    (rb"GRIB...[\x01\x02]", "a GRIB file", _GRIDS),
    (rb"SQLite format 3\x00", "an SQLite database", _EXPORT),
    (rb".{4}Standard (?:Jet|ACE) DB", "an Access database", _EXPORT),
    (rb"ARROW1\x00|FEA1\x00", "a Feather (Arrow) file", _with_pandas("read_feather")),
    (rb"\x93NUMPY", "a NumPy array", "Load it with numpy.load, and save it as CSV."),
    (rb"\x80[\x02-\x05]", "a Python pickle, which could run code", "Save the table as Parquet."),
    (rb"[\x0c\x0e].{7}\.FIT", "a FIT activity file", _EXPORT),
    (rb"%PDF-", "a PDF document", _COPY),
    (rb"\{\\rtf", "an RTF document", _COPY),
    (_stream("WordDocument"), "a Word document", _COPY),
    (_stream("EncryptedPackage"), "a locked Office file", "Save it as Excel with no password."),
    (
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|\x00...ftyp(?:hei|avif)",
        "a picture",
        "Type the table into a spreadsheet, and save that as Excel or CSV.",
    ),
    (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "a 7z, RAR or Zstandard archive", _UNPACK),
    (rb".{257}ustar(?:  )?\x00", "a tar archive", _UNPACK),
    (rb"(?:\xef\xbb\xbf)?\s*(?i:<!doctype html|<html|<table)", "a web page (HTML)", _COPY),
    (rb"\s*<.{0,400}?<(?:gpx|TrainingCenterDatabase)\s", "a GPX or TCX track", _EXPORT),
]
# Each entry gives a member of a zip archive, what the archive then is, and what to do with it.
_ARCHIVES = [
    (r"word/document\.xml", "a Word document", _COPY),
    (r"ppt/presentation\.xml", "a PowerPoint presentation", _COPY),
    (r".*Index(?:/.*\.iwa|\.zip)", "an Apple Numbers or Pages file", "Export it as Excel or CSV."),
    (r".*\.npy", "a NumPy archive", "Load it with numpy.load, and save it as CSV."),
]


def refuse(content: bytes) -> None:
    for start, name, advice in _FORMATS:
        if re.match(start, content, re.DOTALL):
            raise _refusal(name, advice)


def refuse_archive(members: list[str], content: bytes) -> None:
    if b"vnd.oasis.opendocument.text" in content[:200]:
        raise _refusal("an OpenDocument text", _COPY)
    for member, name, advice in _ARCHIVES:
        if any(re.fullmatch(member, each) for each in members):
            raise _refusal(name, advice)


def _refusal(name: str, advice: str) -> ValueError:
    return ValueError(f"This is {name}. That format is not read. {advice}")
