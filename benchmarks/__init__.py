"""Speed, measured as ratios to baselines in the same run. Run ``make bench``."""
