"""What is handed out: the list of apps, tutorials, offline notebooks and the static site."""
