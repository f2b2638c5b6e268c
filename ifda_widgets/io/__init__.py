"""Read and write interval tables as files.

``reading`` takes every file through three folders. Each folder's ``__init__.py`` maps its steps.

1. ``formats/`` turns bytes into rows of cells.
2. ``sheet/`` turns those rows into typed columns.
3. ``variables/`` turns those columns into intervals.

A ``recipe`` adds the pivot, the grouping and the label to the reader's options. The app and the
command line both make one, and ``steps`` runs it.

``options`` declares the reader's options, and ``limits`` says how large a file may be. The way back
to a file is ``writing``, or ``as_written`` for a user's own rows. Saved work stores tables with
``stored``, and names with ``tagged``.
"""
