"""The train journal, ДУ-2/3."""
