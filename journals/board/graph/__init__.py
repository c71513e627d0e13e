"""The graph of actual running."""
