"""The Explorer: the widget kit, the shared state, the controls and the views."""
