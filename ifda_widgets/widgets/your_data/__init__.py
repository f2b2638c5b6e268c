"""The upload app."""
