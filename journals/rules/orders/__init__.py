"""The dispatcher's orders and what they change."""
