"""What a browser is given to keep, so that the desk outlives its server."""
