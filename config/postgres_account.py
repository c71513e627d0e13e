"""The account that PostgreSQL runs under: it refuses to run as root."""

import logging
import os
import pwd
import stat
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from config.environment import StartError

SYSTEM_USER = "peregon-db"

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Account:
    uid: int
    gid: int

    @classmethod
    def for_postgres(cls) -> "Account":
        if os.geteuid() != 0:
            return cls(os.geteuid(), os.getegid())
        user = _system_user()
        return cls(user.pw_uid, user.pw_gid)

    @property
    def is_borrowed(self) -> bool:
        return self.uid != os.geteuid()

    def popen_options(self) -> dict[str, Any]:
        return {"user": self.uid, "group": self.gid, "extra_groups": []} if self.is_borrowed else {}

    def make_private(self, folder: Path) -> None:
        """Make the folder if need be, and close it to everyone but this account."""
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if not stat.S_ISDIR(found.st_mode) or found.st_uid not in (self.uid, os.geteuid()):
            raise StartError(f"{folder} is not a folder of this user: run Peregon as its owner")
        folder.chmod(0o700)
        if self.is_borrowed:
            os.chown(folder, self.uid, self.gid)

    def open_way_to(self, path: Path) -> None:
        """Let the account pass through the folders above the path, without listing them."""
        if not self.is_borrowed:
            return
        for folder in path.parents:
            found = folder.stat()
            if found.st_uid != self.uid and not found.st_mode & stat.S_IXOTH:
                log.warning("chmod o+x %s, so that PostgreSQL can reach %s", folder, path)
                folder.chmod(found.st_mode | stat.S_IXOTH)


def _system_user() -> pwd.struct_passwd:
    try:
        return pwd.getpwnam(SYSTEM_USER)
    except KeyError:
        command = ["useradd", "--system", "--no-create-home", "--shell", "/bin/false", SYSTEM_USER]
    try:
        # Its failure is not final: another start may have added the user meanwhile.
        subprocess.run(command, env={"PATH": "/usr/sbin:/sbin:/usr/bin:/bin"}, check=False)
        return pwd.getpwnam(SYSTEM_USER)
    except (OSError, KeyError) as error:
        raise StartError(f"PostgreSQL needs its own user: run `{' '.join(command)}`") from error
