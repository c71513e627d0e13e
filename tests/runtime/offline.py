"""A network namespace with no route. As a program, tries out the `peregon` that it is given."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support.api import Railway, admin_of
from tests.support.pdf import pdf_text
from tests.support.server import ROOT, Server

AS_MYSELF = ["--map-current-user", "--keep-caps"] if os.geteuid() else []
OFFLINE = ["unshare", "--net", *AS_MYSELF, "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
WHEELS = Path(sys.prefix, "wheels")  # `./run test` fetches them


def run_offline(*command, env=None):
    options = {"cwd": ROOT, "env": os.environ | (env or {}), "capture_output": True, "text": True}
    return subprocess.run([*OFFLINE, *command], check=False, **options)


def printed_warrant(line, train):
    line.agree(train)
    permit = line.a.permit("DU-50", train)
    return pdf_text(line.a.api.get(permit["pdf_url"][permit["pdf_url"].index("/api/") :]))


if __name__ == "__main__":
    assert Path("/proc/net/route").read_text().splitlines()[1:] == []
    with Server(program=sys.argv[1:]) as server:
        print(printed_warrant(Railway(admin_of(server)).staffed(), 2001))
