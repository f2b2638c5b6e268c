"""What every layer shares: array types, messages, progress and bundled files."""

__version__ = "0.4.0"
