"""From a sheet's columns to interval variables.

1. ``plan`` chooses the variables. Their names are matched in ``tables/names.py``.
2. ``assembly`` reads their bounds. It asks ``ranges`` about cells such as 30-38, and ``numerals``
   about cells such as 13.5*.
3. ``plain`` checks the columns that are not variables.
4. ``bounds`` refuses, swaps, keeps or drops the bad bounds.

``advice`` finds the way out when a file is refused.
"""
