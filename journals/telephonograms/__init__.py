"""The telephonogram journal, ДУ-47."""
