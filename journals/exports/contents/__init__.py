"""What each journal puts on its pages."""
