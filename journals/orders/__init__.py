"""The order journal, ДУ-58."""
