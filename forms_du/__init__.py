"""Printed forms: the seven blanks and the journals, as PDF."""
