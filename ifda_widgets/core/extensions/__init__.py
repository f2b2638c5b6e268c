"""Methods that are not in the paper: two more classification rules, and farness calibration."""
