"""Stations, sections and people."""
