"""Identifiers that sort by time, in an alphabet without look-alike letters."""

import hashlib
import secrets
import time

ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"


def _spelled(number: int, length: int) -> str:
    return "".join(ALPHABET[number >> 5 * place & 31] for place in reversed(range(length)))


def new_token() -> str:
    return _spelled(time.time_ns() // 1_000_000, 9) + _spelled(secrets.randbits(50), 10)


def short_code(entry_id: str) -> str:
    """Eight characters to read off a blank."""
    return _spelled(int.from_bytes(hashlib.sha256(entry_id.encode()).digest()[:5]), 8)
