"""Backups, integrity checks, the status page and metrics."""
