"""The smartwatch app's opening picture: raw readings, and the intervals that they become."""
