"""django-auth-ldap, set up to check one known user's password and to change nothing."""

import logging
import ssl
from contextlib import suppress
from typing import Any

import ldap
from django.dispatch import receiver
from django_auth_ldap.backend import LDAPBackend, ldap_error
from django_auth_ldap.config import LDAPSearch

from config.directory import Directory
from journals.network.directory import UnavailableError
from journals.network.models import User

# An outage is logged by whoever catches UnavailableError, and not for every attempt.
logging.getLogger("django_auth_ldap").setLevel(logging.ERROR)


def accepts(directory: Directory, user: User, password: str) -> bool:
    """The first server to answer decides. Connecting as below, libldap would try only one."""
    *earlier, last = directory.urls
    for url in earlier:
        with suppress(UnavailableError):
            return DirectoryBackend(directory, url, user).accepts(password)
    return DirectoryBackend(directory, last, user).accepts(password)


class DirectoryBackend(LDAPBackend):  # type: ignore[misc]
    def __init__(self, directory: Directory, url: str, user: User) -> None:
        self.user = user
        self.default_settings = {
            "SERVER_URI": url,
            "START_TLS": directory.start_tls,
            "CONNECTION_OPTIONS": _connection_options(directory),
            "BIND_DN": directory.bind_dn,
            "BIND_PASSWORD": directory.bind_password,
            "USER_DN_TEMPLATE": _template(directory.user_dn) or None,
            "USER_SEARCH": LDAPSearch(
                directory.base,
                ldap.SCOPE_SUBTREE,
                _template(directory.filter),
                attrlist=["1.1"],  # LDAP's way to ask for no attributes
            ),
            "ALWAYS_UPDATE_USER": False,
        }

    def accepts(self, password: str) -> bool:
        try:
            return self.authenticate(None, self.user.username, password) is not None
        except ValueError as error:  # how python-ldap refuses an option
            raise UnavailableError(f"cannot load the trusted certificates: {error}") from error

    def get_or_build_user(self, username: str, ldap_user: object) -> tuple[User, bool]:
        return self.user, False


@receiver(ldap_error, sender=DirectoryBackend)
def _report_outage(exception: Exception, context: str, **signal: Any) -> None:
    """The library would take any failure for a wrong password."""
    facts = exception.args[0] if exception.args and isinstance(exception.args[0], dict) else {}
    step = "searching" if context == "search_for_user_dn" else "signing in"
    words = (facts.get("desc") or type(exception).__name__, facts.get("info"))
    cause = ": ".join(" ".join(str(each).replace("\0", "").split()) for each in words if each)
    # All that libldap says of a failed handshake when it is built with GnuTLS, as Debian's is.
    cause = cause.replace("(unknown error code)", "TLS failed; check the certificate and its name")
    raise UnavailableError(f"{cause[:200]} (while {step})") from exception


def _template(text: str) -> str:
    return text.replace("%", "%%").replace("{user}", "%(user)s")


def _connection_options(directory: Directory) -> dict[int, object]:
    system = ssl.get_default_verify_paths()
    ca_file = directory.ca_file or system.cafile
    trusted = (
        {ldap.OPT_X_TLS_CACERTFILE: ca_file}
        if ca_file
        else {ldap.OPT_X_TLS_CACERTDIR: system.openssl_capath}
    )
    return {
        # Without it libldap spins for ever on a server that never answers the TLS handshake.
        ldap.OPT_CONNECT_ASYNC: 1,
        ldap.OPT_NETWORK_TIMEOUT: directory.timeout,
        ldap.OPT_TIMEOUT: directory.timeout,
        ldap.OPT_REFERRALS: 0,  # Active Directory's lead to servers that nobody named
        ldap.OPT_X_TLS_REQUIRE_CERT: ldap.OPT_X_TLS_DEMAND,
        **trusted,
        ldap.OPT_X_TLS_NEWCTX: 0,  # last: it applies the TLS options above
    }
