"""Estimators, diagnostics, tuning, comparison and the simulation study."""
