"""Read and write interval tables as files.

Every file takes one road, which ``reading.py`` drives. The first half gives a ``Sheet``: typed
columns, none of them paired.

1. Get the bytes, and unpack them: ``sources``.
2. Tell the format: ``formats``. Text is made UTF-8 by ``decoding``; ``foreign`` refuses by name.
3. Cut it into rows of cells: ``delimited`` for text, and ``workbooks``. JSON and ARFF
   (``records``) name their columns, and go on at step 5. Parquet, Stata and R (``binary``) store
   their types too, and are a sheet at once. RSDA and SODAS are in ``symbolic``.
4. Find the names (``header``) and the rows of data (``body``), for ``grid`` to build the sheet.
5. Give each column its type, with one decimal mark for all: ``values``. It asks ``text`` what a
   column spells, and ``text`` asks ``dates``.

The second half makes the table. The app repeats it alone when a choice changes.

6. Choose the variables: ``plan``. Names are matched in ``tables/names.py``.
7. Read their bounds: ``assembly``. It asks ``ranges`` about 30-38, and ``numerals`` about 13.5*.
8. Check the columns that are no variable: ``plain``.
9. Refuse, swap, keep or drop the bad bounds: ``bounds``.

Beside the road:

- ``blocks`` and ``columns`` are the quick way through steps 3 and 5, and change no result.
- ``grammar`` has the patterns for one cell, ``cells`` the tests of one row, and ``missing`` the
  values that stand for none. ``parsers`` has the messages that the formats share.
- ``limits`` and ``extents`` refuse what is too large. ``advice`` finds the way out of a refusal.
- ``options``, ``preview`` and ``labelled`` serve the app and the command line.

The way back is ``writing``, with ``escaping``. Saved work has ``stored`` and ``tagged``.
"""
