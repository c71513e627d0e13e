"""The inspection journal, ДУ-46."""
