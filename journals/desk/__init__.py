"""The duty officer's desk, and what all pages share."""
