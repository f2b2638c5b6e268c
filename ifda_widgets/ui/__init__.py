"""The widget kit, which knows nothing of the method: base classes, inputs, charts and stills."""
