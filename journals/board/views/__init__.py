"""Pages and their live fragments."""
