"""An old module path, which servers that were set up from ``deploy/`` still import."""
