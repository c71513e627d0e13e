"""The PEREGON_LDAP_* variables. Light enough for the supervisor: no Django here."""

import os
import re
import ssl
from dataclasses import dataclass, field
from importlib import import_module
from urllib.parse import urlsplit

from config.environment import StartError, outside_service

USUAL_FILTER = "(|(uid={user})(sAMAccountName={user}))"
USUAL_TIMEOUT, LONGEST_TIMEOUT = 5, 30
_ADDRESS = re.compile(r"ldaps?://([\w.-]+|\[[0-9a-fA-F:]+\])(:[0-9]{1,5})?/?", re.ASCII)
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True, slots=True)
class Directory:
    urls: tuple[str, ...]
    start_tls: bool
    ca_file: str
    timeout: int
    user_dn: str
    base: str
    filter: str
    bind_dn: str
    bind_password: str = field(repr=False)


def read() -> Directory | None:
    urls = tuple((outside_service("PEREGON_LDAP_URL") or "").replace(",", " ").split())
    if not urls:
        return None
    _check_urls(urls)
    directory = Directory(
        urls=urls,
        start_tls=_start_tls(urls),
        ca_file=_variable("CA_FILE"),
        timeout=_timeout(),
        user_dn=_variable("USER_DN"),
        base=_variable("BASE"),
        filter=_variable("FILTER") or USUAL_FILTER,
        bind_dn=_variable("BIND_DN"),
        bind_password=_variable("BIND_PASSWORD"),
    )
    _check_lookup(directory)
    return directory


def check() -> None:
    """Name what is mistyped or missing before a server starts."""
    if (directory := read()) is None:
        return
    try:
        import_module("django_auth_ldap.config")
    except ImportError as error:
        raise StartError(
            f"PEREGON_LDAP_URL is set, but the extra `ldap` is not installed ({error}). "
            "Install peregon[ldap] as docs/install.md says, or unset the variable"
        ) from error
    if directory.ca_file:
        try:
            ssl.create_default_context(cafile=directory.ca_file)
        except OSError as error:
            raise StartError(
                f"PEREGON_LDAP_CA_FILE must be a file of PEM certificates: {error.strerror}"
            ) from error


def _variable(name: str) -> str:
    return os.environ.get(f"PEREGON_LDAP_{name}", "")


def _check_urls(urls: tuple[str, ...]) -> None:
    if not all(map(_ADDRESS.fullmatch, urls)):
        raise StartError("PEREGON_LDAP_URL must list addresses such as ldaps://HOST[:PORT]")
    if len({url.partition(":")[0] for url in urls}) > 1:
        raise StartError("PEREGON_LDAP_URL must not mix ldap:// and ldaps://")


def _start_tls(urls: tuple[str, ...]) -> bool:
    wanted = _variable("START_TLS") or "1"
    if wanted not in ("0", "1"):
        raise StartError(f"PEREGON_LDAP_START_TLS must be 0 or 1, not {wanted!r}")
    if urls[0].startswith("ldaps:"):
        return False
    if wanted == "0" and any(urlsplit(url).hostname not in _LOOPBACK for url in urls):
        raise StartError(
            "PEREGON_LDAP_START_TLS=0 would send passwords in clear, so it is only for localhost"
        )
    return wanted == "1"


def _timeout() -> int:
    text = _variable("TIMEOUT") or str(USUAL_TIMEOUT)
    if not re.fullmatch(r"[1-9][0-9]?", text) or int(text) > LONGEST_TIMEOUT:
        raise StartError(
            f"PEREGON_LDAP_TIMEOUT must be a number from 1 to {LONGEST_TIMEOUT}, not {text!r}"
        )
    return int(text)


def _check_lookup(directory: Directory) -> None:
    if bool(directory.user_dn) == bool(directory.base):
        raise StartError(
            "PEREGON_LDAP_URL needs either PEREGON_LDAP_BASE or PEREGON_LDAP_USER_DN, not both"
        )
    if directory.user_dn and _variable("FILTER"):
        raise StartError("PEREGON_LDAP_FILTER applies only to a search under PEREGON_LDAP_BASE")
    for name, template in (("USER_DN", directory.user_dn), ("FILTER", directory.filter)):
        if template and "{user}" not in template:
            raise StartError(f"PEREGON_LDAP_{name} must contain {{user}}")
    if bool(directory.bind_dn) != bool(directory.bind_password):
        raise StartError("PEREGON_LDAP_BIND_DN and PEREGON_LDAP_BIND_PASSWORD go together")
