"""The station's journals, from the rules up to the pages."""
