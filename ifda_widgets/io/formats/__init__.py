"""From a file's bytes to its rows of cells.

1. ``sources`` gets the bytes and unpacks them. ``extents`` refuses what would unfold too far.
2. ``detection`` tells the format, and gives the app the top of the file. ``decoding`` makes text
   UTF-8, and ``foreign`` names the formats that are not read.
3. Each format has a parser: ``delimited`` for text, ``workbooks`` for spreadsheets, ``records`` for
   JSON and ARFF, ``binary`` for Parquet, Stata and R, and ``symbolic`` for RSDA and SODAS.
   ``parsers`` has the messages that they share.
"""
