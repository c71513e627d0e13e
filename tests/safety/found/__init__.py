"""The right values where the exploration, or reading beside it, showed the rules wrong."""
