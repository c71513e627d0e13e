"""Build the image with no daemon and no registry, serve from it, and print a warrant.

As root, with buildah and mmdebstrap: .venv/bin/python -m tests.tools.image [BUILDAH BUD OPTIONS]
"""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import psutil

from tests.runtime.offline import printed_warrant
from tests.support.api import Railway, admin_of
from tests.support.server import ROOT, Server
from tests.support.waiting import wait_for

BASE, IMAGE = "localhost/peregon-base", "localhost/peregon"
LOCAL_AUTHORITIES = "/usr/local/share/ca-certificates"  # pip may be behind a proxy that needs them


def said(*command):
    print("+", *command, flush=True)
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def build(buildah, scratch, options):
    said(
        *("mmdebstrap", "--variant=minbase", "--include=python3,python3-venv,ca-certificates"),
        f"--customize-hook=sync-in {LOCAL_AUTHORITIES} {LOCAL_AUTHORITIES}",
        '--customize-hook=chroot "$1" update-ca-certificates',
        *("bookworm", scratch / "base.tar"),
    )
    empty = said(*buildah, "from", "scratch")
    said(*buildah, "add", empty, scratch / "base.tar", "/")
    said(*buildah, "commit", "--rm", empty, BASE)
    said(*buildah, "bud", "--build-arg", f"BASE={BASE}", *options, "--tag", IMAGE, ROOT)


def serve(buildah):
    container = said(*buildah, "from", IMAGE)
    config = json.loads(said(*buildah, "inspect", container))["OCIv1"]["config"]
    inside = [*buildah, "run", container, "--"]
    assert said(*inside, "id", "--user") != "0"
    print(said(*inside, "pip", "freeze"))
    with closing(Server()) as server:
        password = f"PEREGON_ADMIN_PASSWORD={server.admin_password}"
        server.program = [*inside, "env", password, *config["Entrypoint"]]
        server.command = config["Cmd"][0]  # on loopback, as the container shares our network
        server.start()
        everything = psutil.Process(server.process.pid).children(recursive=True)
        try:
            text = printed_warrant(Railway(admin_of(server)).staffed(), 2001)
            assert "2001" in text
            print(text)
        finally:
            next(each for each in everything if each.name() == "peregon").terminate()
            wait_for(lambda: server.process.poll() is not None, "the container to stop")
        assert server.process.returncode == 0, server.log()


if __name__ == "__main__":
    os.environ["BUILDAH_ISOLATION"] = "chroot"
    with tempfile.TemporaryDirectory(prefix="peregon-image-") as folder:
        Path(folder).chmod(0o711)
        storage = ["--storage-driver=vfs", f"--root={folder}/root", f"--runroot={folder}/run"]
        build(["buildah", *storage], Path(folder), sys.argv[1:])
        serve(["buildah", *storage])
    print("The image builds, serves and prints.")
