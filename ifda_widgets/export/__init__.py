"""Files to hand out: copies of the tutorials, offline notebooks and the static site."""
