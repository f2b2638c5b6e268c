"""What ``ifda-widgets app`` adds to Voilà. Start at ``app.py``."""
