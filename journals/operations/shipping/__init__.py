"""The second copy: a base backup and the ledger's tail, kept in a folder on another machine."""
