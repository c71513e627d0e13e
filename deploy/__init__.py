"""Making and installing the bundle for a machine with no network."""
