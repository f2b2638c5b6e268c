"""Files: formats in, layouts recognised, files out."""
