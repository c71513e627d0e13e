"""The shift and day report."""
