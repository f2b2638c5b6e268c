"""Figures that are built one layer at a time, on made-up numbers that can be followed by hand.

A story is a class. Its methods named ``step_…`` are its steps, in the order that they are written.
"""
