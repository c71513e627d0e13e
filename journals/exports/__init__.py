"""Printed journals, spreadsheets and the situation sheet."""
