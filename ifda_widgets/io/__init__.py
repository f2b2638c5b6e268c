"""Interval tables: build, recognise, read, write and aggregate."""
