"""An interval table in memory: build, validate, label, measure and aggregate it."""
