"""Freezes, fills and takes away a real mount that holds the second copy, under traffic.

sudo apt-get install bindfs
sudo unshare --mount .venv/bin/python -m tests.durability.mounts
"""

import signal
import subprocess
import time
from contextlib import contextmanager, suppress

from tests.durability.disks import small_filesystem
from tests.durability.loss import metric, second_copy_server, wait_until_shipped
from tests.support.api import Railway, admin_of
from tests.support.waiting import wait_for

PAUSE_SECONDS = 0.5


class Mount:
    """A FUSE view of a small filesystem. Stopping its process is a file server that hangs."""

    def __init__(self, far, folder):
        self.far, self.folder = far, folder

    def attach(self):
        self._process = subprocess.Popen(["bindfs", "-f", self.far, self.folder])
        wait_for(self.folder.is_mount, "the mount")

    def detach(self):
        self._process.send_signal(signal.SIGCONT)
        self._process.terminate()
        self._process.wait()

    @contextmanager
    def hanging(self):
        self._process.send_signal(signal.SIGSTOP)
        yield
        self._process.send_signal(signal.SIGCONT)

    @contextmanager
    def full(self):
        with (self.far / "ballast").open("wb", buffering=0) as file, suppress(OSError):
            while True:
                file.write(bytes(2**20))
        yield
        (self.far / "ballast").unlink()

    @contextmanager
    def missing(self):
        self.detach()
        yield
        self.attach()


def work_until_warned(server, line):
    """Returns how long each command took."""
    seconds = []

    def is_warned():
        started = time.monotonic()
        line.a.post("notes", text="Запись")
        seconds.append(time.monotonic() - started)
        time.sleep(PAUSE_SECONDS)
        return len(seconds) >= 10 and not metric(server, "second_copy_up")

    wait_for(is_warned, "a warning")
    return seconds


def main():
    with second_copy_server() as server, small_filesystem(server.scratch / "far") as is_mounted:
        assert is_mounted, "mounting takes privilege"
        mount = Mount(server.scratch / "far", server.second)
        mount.attach()
        try:
            line = Railway(admin_of(server.start())).staffed()
            for fault in (mount.hanging, mount.full, mount.missing):
                wait_for(lambda: metric(server, "second_copy_up"), "a sound copy")
                with fault():
                    seconds = work_until_warned(server, line)
                    [(said,)] = server.sql(
                        "SELECT value::json->>'troubles' FROM operations_notice "
                        "WHERE name = 'second copy'"
                    )
                    lag = metric(server, "second_copy_lag_seconds")
                print(f"{fault.__name__}: {len(seconds)} commands, longest {max(seconds):.2f} s,")
                print(f"  lag {lag:.0f} s, {said}", flush=True)
            wait_for(lambda: metric(server, "second_copy_up"), "a sound copy")
            wait_until_shipped(server)
            entries = int(metric(server, "ledger_entries"))
            with mount.hanging():
                server.restart()
                line.a.post("notes", text="Папка зависла")
                server.stop()
            print("stopped, started and took a command while the mount hung")
            restored = server.manage("restore", server.second).stdout
            assert int(restored.split()[1]) >= entries, restored
            print(restored)
        finally:
            mount.detach()


if __name__ == "__main__":
    main()
