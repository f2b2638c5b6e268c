"""The Explorer: the shared state, the controls, the views, and the report."""
