"""Total failure of signalling and communications (app. 7)."""
