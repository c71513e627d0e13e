"""Reads across all the journals: search, a train's story and a line's past."""
