"""Two ways to leave a server without room: a small filesystem, or a limit on files' size."""

import errno
import subprocess
from contextlib import contextmanager, suppress

import psutil


@contextmanager
def small_filesystem(folder):
    """Yields whether it could be mounted, which takes privilege."""
    folder.mkdir(mode=0o700)
    command = ["mount", "-t", "tmpfs", "-o", "size=160m,mode=0700", "peregon-test", folder]
    mounted = subprocess.run(command, capture_output=True, check=False).returncode == 0
    try:
        yield mounted
    finally:
        if mounted:
            subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def filled(server):
    assert server.data.is_mount(), "only a filesystem of the test's own may be filled"
    ballast = server.data / "ballast"
    try:
        with ballast.open("wb", buffering=0) as file:
            try:
                while True:
                    file.write(bytes(2**20))
            except OSError as error:
                assert error.errno == errno.ENOSPC
        yield
    finally:
        ballast.unlink()


@contextmanager
def size_limited(server):
    """PostgreSQL's writes fail as they do over a quota, until it is started afresh."""
    [pid] = server.pids("postgres")
    postmaster = psutil.Process(pid)
    owner = {"user": postmaster.uids().real, "group": postmaster.gids().real}

    def limit(soft):
        with suppress(psutil.NoSuchProcess):
            for process in (postmaster, *postmaster.children()):
                command = ["prlimit", f"--pid={process.pid}", f"--fsize={soft}:"]
                subprocess.run(command, capture_output=True, check=False, **owner)

    limit(0)
    try:
        yield
    finally:
        limit("unlimited")
