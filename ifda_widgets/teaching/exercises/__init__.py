"""The tutorials' exercises: ``bank/`` works out their answers, and ``check`` replies."""
