"""The audit trail: who signed in, and who changed access or set-up."""
