"""The estimator, its tuning and diagnostics, and the simulation study."""
