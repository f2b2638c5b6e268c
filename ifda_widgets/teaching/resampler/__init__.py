"""The resampler, which bootstraps the directions and the best δ."""
