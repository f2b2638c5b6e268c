"""What every layer shares: array types, messages, progress and bundled files."""
