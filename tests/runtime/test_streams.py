import sys
from pathlib import Path
from urllib.request import urlopen

from tests.support.server import ROOT, Server
from tests.support.waiting import wait_for

PROGRAM = (sys.executable, str(Path(__file__).with_name("streaming_web.py")))


def test_shutdown_ends_open_streams_properly():
    server = Server("web", program=PROGRAM, env={"PYTHONPATH": str(ROOT)})
    server.manage("migrate")
    with server:
        wait_for(lambda: "warmed up" in server.log(), "the warm-up")
        with urlopen(f"{server.url}/endless", timeout=30) as stream:
            assert stream.readline() == b"hello\n"
            server.stop()
            assert stream.read() == b""  # a stream that is cut off raises instead
        assert "ERROR" not in server.log()
        assert server.pids("postgres") == []
