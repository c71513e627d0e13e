"""The prescribed wording. The product composes every text; nobody types one."""
