"""The playground, which shows the Mallows distance between two intervals."""
