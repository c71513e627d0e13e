"""The append-only record, and the one path that writes to it."""
