"""The static site of ``ifda-widgets publish``: pages that need no server. See ``whole.py``."""
