"""From rows of cells to a ``Sheet``: typed columns, of which none is paired yet.

1. ``grid`` builds the sheet. It asks ``header`` for the names, and ``body`` for the rows of data.
2. ``values`` gives each column its type, with one decimal mark for all. It asks ``text`` what a
   column spells, and ``text`` asks ``dates``.

``blocks`` and ``columns`` are the quick path through a clean file, and change no result.
``grammar`` has the patterns for one cell, ``cells`` the tests of one row, ``missing`` the values
that stand for none, and ``escaping`` the marks that keep text from being run as a formula.
"""
