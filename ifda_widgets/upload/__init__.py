"""The "your data" app, in which a user uploads a file and explores it with no code."""
