"""The "your data" app, in which a user uploads a file and explores it with no code.

The app holds one recipe, which ``io/steps.py`` runs. Every click goes round the same loop:

1. A control in ``controls`` or ``pointing``, or a button in ``messages``, sends a change.
2. ``editing`` makes the new recipe, has it run, and takes back choices whose columns are gone.
3. ``importer`` and ``roles`` show the result. ``problems`` tries each remedy to find its cost, and
   ``suggestions`` makes the guesses.
4. ``app`` moves the Explorer to the new table, and ``keep_settings`` carries the analysis over.

``second_file`` reads further files by the same recipe, and gives their rows back.
"""
