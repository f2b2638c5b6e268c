"""Widgets that each teach one idea."""
