"""The live report: one HTML page that replays the Explorer's views with no kernel."""
