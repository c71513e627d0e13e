"""Where a webhook may point. Nothing here touches the network."""

import re
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from django.conf import settings

_PORTS = {"http": 80, "https": 443}
_CARRY_IPV4 = [ip_network("::ffff:0:0/96"), ip_network("64:ff9b::/96")]
_HOST_NAME = re.compile(r"([a-z0-9_-]{1,63}\.)*[a-z][a-z0-9_-]{0,62}\.?")
_MALFORMED = "Нужен адрес вида https://узел/путь: латиницей, без пробелов, имени и пароля."


class BadTarget(Exception):
    pass


@dataclass(frozen=True, slots=True)
class Target:
    tls: bool
    host: str
    port: int
    path: str


def parse(url: str) -> Target:
    """A host given by name is checked only on delivery, when its addresses are known."""
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
    except ValueError as error:
        raise BadTarget(_MALFORMED) from error
    plain = re.fullmatch(r"[!-~]+", url) and "@" not in parts.netloc and port != 0
    if not plain or parts.scheme not in _PORTS:
        raise BadTarget(_MALFORMED)
    if not _HOST_NAME.fullmatch(host):
        require_allowed(host)
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Target(parts.scheme == "https", host, port or _PORTS[parts.scheme], path)


def require_allowed(host: str) -> None:
    address = _address(host)
    if address.is_link_local or address.is_multicast or address.is_unspecified:
        raise BadTarget(f"Адрес {address} служебный: отправлять на него нельзя.")
    listed = any(address in network for network in settings.WEBHOOK_NETWORKS)
    if not (listed or _is_public(address)):
        raise BadTarget(
            f"Адрес {address} — во внутренней сети. Внесите её в PEREGON_WEBHOOK_NETWORKS."
        )


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    site_local = isinstance(address, IPv6Address) and address.is_site_local
    return address.is_global and not (address.is_reserved or site_local)


def _address(host: str) -> IPv4Address | IPv6Address:
    """An IPv6 address that only wraps an IPv4 one is judged as that one."""
    with suppress(ValueError):
        address = ip_address(host)
        if any(address in network for network in _CARRY_IPV4):
            return IPv4Address(address.packed[-4:])
        return (address.sixtofour if isinstance(address, IPv6Address) else None) or address
    raise BadTarget(_MALFORMED)
