"""Read and write interval tables as files. Start at ``reading.py`` and ``writing.py``."""
