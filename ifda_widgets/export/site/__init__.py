"""The static site of ``ifda-widgets publish``. It runs widgets, so it comes after them."""
