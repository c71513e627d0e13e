"""Where this installation keeps things. Light enough for the supervisor: no Django here."""

import hashlib
import os
import re
import secrets
import tempfile
import tomllib
from contextlib import suppress
from importlib import metadata
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from urllib.parse import quote

PACKAGE_ROOT = Path(__file__).resolve().parent.parent
IN_CHECKOUT = (PACKAGE_ROOT / "manage.py").exists()
OWN_FOLDER_MARK = ".peregon"
LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
# The usual value and the largest.
NUMBERS = {
    "PEREGON_WEB_WORKERS": (2, 99),
    "PEREGON_WEB_THREADS": (8, 99),
    "PEREGON_RATE_LIMIT": (100, 1_000_000),
    "PEREGON_WEBHOOK_TIMEOUT": (10, 99),
    "PEREGON_WARNING_HOURS": (12, 99),
    "PEREGON_CLIENT_TIMEOUT": (60, 3600),
    "PEREGON_STUCK_AFTER": (120, 86_400),
    "PEREGON_DOUBT_AFTER": (300, 31_536_000),
    "PEREGON_BACKUP_POLL": (300, 3600),
}
# A socket's whole path is limited to 107 bytes, and PostgreSQL splits this setting at commas.
USABLE_SOCKET_DIR = re.compile(r"[\w./-]{1,90}", re.ASCII)


class StartError(Exception):
    """Peregon cannot start; the message tells the operator why."""


def version() -> str:
    if IN_CHECKOUT:
        return str(
            tomllib.loads((PACKAGE_ROOT / "pyproject.toml").read_text())["project"]["version"]
        )
    return metadata.version("peregon")


def is_demo() -> bool:
    return os.environ.get("PEREGON_DEMO") == "1"


def data_dir() -> Path:
    """The data folder. The demo has its own inside it, so it never meets real entries."""
    default = PACKAGE_ROOT / "data" if IN_CHECKOUT else "~/.local/share/peregon"
    folder = Path(os.environ.get("PEREGON_DATA") or default).expanduser().resolve()
    return folder / "demo" if is_demo() else folder


def backup_dir() -> Path:
    """The demo's backups never mix with real ones."""
    given = None if is_demo() else os.environ.get("PEREGON_BACKUP_DIR")
    return Path(given).expanduser().resolve() if given else data_dir() / "backups"


def second_copy() -> Path | None:
    """Not resolved: every process asks, and only the shipper may wait for a mount that hangs."""
    given = None if is_demo() else os.environ.get("PEREGON_SECOND_COPY")
    return Path(os.path.normpath(Path(given).expanduser().absolute())) if given else None


def make_data_dir() -> Path:
    folder = data_dir()
    try:
        if is_demo():
            _make_folder(folder.parent)
        _make_folder(folder)
    except OSError as error:
        raise StartError(f"cannot make the data folder {folder}: {error.strerror}") from error
    if not os.access(folder, os.W_OK | os.X_OK):
        raise StartError(f"cannot write to the data folder {folder}: set PEREGON_DATA")
    return folder


def _make_folder(folder: Path) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if all(entry.name == "lost+found" for entry in folder.iterdir()):
        (folder / OWN_FOLDER_MARK).touch()


def is_own_folder(folder: Path) -> bool:
    """One that was new or empty. Any other may be shared, and keeps its owner and permissions."""
    return (folder / OWN_FOLDER_MARK).exists()


def secret_key() -> str:
    if given := os.environ.get("PEREGON_SECRET_KEY"):
        return given
    path = make_data_dir() / "secret_key"
    if not path.exists():
        # Linking a finished file lets several first starts agree on one whole key.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.fsync(draft.fileno())
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()


def outside_service(variable: str) -> str | None:
    """The address of a service that replaces an embedded one; the demo accepts none."""
    return None if is_demo() else os.environ.get(variable) or None


def forget_outside_services() -> None:
    """Celery and libpq read variables for themselves, which would overrule our addresses."""
    unused = {"CELERY_BROKER_URL": "CELERY_", "DATABASE_URL": "PG"}
    prefixes = tuple(prefix for address, prefix in unused.items() if not outside_service(address))
    for variable in list(os.environ):
        if variable.startswith(prefixes) and variable != "PGAPPNAME":
            del os.environ[variable]


def socket_dir(data: Path) -> Path:
    beside_the_data = data / "socket"
    if USABLE_SOCKET_DIR.fullmatch(str(beside_the_data)):
        return beside_the_data
    digest = hashlib.sha256(bytes(data)).hexdigest()[:16]
    return Path("/tmp", f"peregon-socket-{digest}")  # noqa: S108 - its owner is checked before use


def embedded_database_url(data: Path) -> str:
    return f"postgresql://peregon@{quote(str(socket_dir(data)), safe='')}:5432/peregon"


def database_url() -> str:
    return outside_service("DATABASE_URL") or embedded_database_url(data_dir())


def number(variable: str) -> int:
    usual, most = NUMBERS[variable]
    text = os.environ.get(variable) or str(usual)
    if not re.fullmatch(r"[1-9][0-9]{0,8}", text) or int(text) > most:
        raise StartError(f"{variable} must be a number from 1 to {most}, not {text!r}")
    return int(text)


def listed(variable: str) -> list[str]:
    return os.environ.get(variable, "").replace(",", " ").split()


def is_on(variable: str) -> bool:
    return os.environ.get(variable, "").strip().lower() in ("1", "true", "on", "ok", "y", "yes")


def webhook_networks() -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(each) for each in listed("PEREGON_WEBHOOK_NETWORKS")]
    except ValueError as error:
        raise StartError(f"PEREGON_WEBHOOK_NETWORKS must list networks: {error}") from error


def check() -> None:
    """Name a mistyped variable before anything starts. Addresses hold passwords: never echo one."""
    for variable, schemes in (
        ("DATABASE_URL", ("postgresql://", "postgres://")),
        ("CELERY_BROKER_URL", ("redis://", "rediss://", "redis+socket://", "amqp://", "amqps://")),
        ("PEREGON_URL", ("https://", "http://")),
    ):
        address = outside_service(variable)
        if address and not address.startswith(schemes):
            raise StartError(f"{variable} must begin with {' or '.join(schemes)}")
    if (os.environ.get("PEREGON_LOG_LEVEL") or "INFO").upper() not in LOG_LEVELS:
        raise StartError(f"PEREGON_LOG_LEVEL must be one of {', '.join(LOG_LEVELS)}")
    if (copy := second_copy()) and copy.is_relative_to(data_dir()):
        raise StartError("PEREGON_SECOND_COPY must be outside the data folder, on another machine")
    for variable in NUMBERS:
        number(variable)
    webhook_networks()
