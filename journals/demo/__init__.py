"""The training line: its history, its simulated staff and the checklist."""
