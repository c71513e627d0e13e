"""Blanks: who may be given one, and what becomes of it."""
