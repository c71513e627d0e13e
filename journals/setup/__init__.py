"""Set-up: the first admin, the pages and imports that describe a line, and sign-in lockout."""
