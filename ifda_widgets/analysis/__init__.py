"""One table under study: its split, settings, cached fits, selection and code."""
