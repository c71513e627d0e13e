"""Set-up files: bytes in, plain rows or problems out. Nothing here touches the database."""
