"""The OpenAPI description, read off the routes' own declarations."""
