"""The way back from paper: the rows that stations have sent, and what they repeat."""
