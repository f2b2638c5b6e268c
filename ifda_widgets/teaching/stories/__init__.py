"""Figures that are built one layer at a time, on made-up numbers that can be followed by hand."""
