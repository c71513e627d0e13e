"""Pages. They only read: every write goes through the REST API."""
