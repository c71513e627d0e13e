"""The pure tests as plain calls, each with the lines that it runs."""

import contextlib
import io
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pytest


@dataclass(frozen=True)
class Case:
    name: str
    run: Callable[[], None]
    lines: dict[str, set[int]]

    def reaches(self, path, lines=None):
        return path in self.lines and (lines is None or not self.lines[path].isdisjoint(lines))


def traced(name, run, folder):
    """Runs the test once, unmutated; a failure here stops everything."""
    lines = defaultdict(set)

    def on_line(frame, *_):
        lines[frame.f_code.co_filename].add(frame.f_lineno)
        return on_line

    previous = sys.gettrace()
    sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename.startswith(folder) else None)
    try:
        run()
    finally:
        sys.settrace(previous)
    return Case(name, run, dict(lines))


def collect(paths, folder):
    """pytest finds the tests and their parameters. They take no fixtures, so it is not needed
    to run them."""
    items = []

    class Collector:
        def pytest_collection_finish(self, session):
            items.extend(session.items)

    options = ["--collect-only", "-q", "--noconftest", "--assert=plain", "-p", "no:django"]
    options.append("--ignore-glob=*_properties.py")  # they outlast the limit on one test
    with contextlib.redirect_stdout(io.StringIO()) as output:
        status = pytest.main([*options, *map(str, paths)], plugins=[Collector()])
    if status:
        sys.exit(output.getvalue())
    return [traced(item.nodeid, partial(item.obj, **_parameters(item)), folder) for item in items]


def _parameters(item):
    return item.callspec.params if hasattr(item, "callspec") else {}
