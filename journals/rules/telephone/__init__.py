"""Telephone working (app. 5)."""
