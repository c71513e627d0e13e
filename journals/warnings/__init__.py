"""The warning book, ДУ-60."""
