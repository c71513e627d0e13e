#!/usr/bin/env python3
"""Install or upgrade Peregon from the bundle that holds this file, with no network.

Each version gets a folder of its own, and FOLDER/bin is switched to it only once it works.
"""

# The standard library alone, and readable by Python 3.7, which must get as far as the refusal.
from __future__ import annotations

import fcntl
import hashlib
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes import CDLL
from pathlib import Path
from typing import Any

MANIFEST = "manifest.json"
# What WeasyPrint loads, and its Debian package.
LIBRARIES = {
    "libpango-1.0.so.0": "libpango-1.0-0",
    "libpangoft2-1.0.so.0": "libpangoft2-1.0-0",
    "libharfbuzz-subset.so.0": "libharfbuzz-subset0",
}
# None of this machine's settings for pip, Python or Peregon may bear on the result.
ENVIRONMENT = {
    "PATH": "/usr/sbin:/usr/bin:/sbin:/bin",
    "LANG": "C.UTF-8",
    "PIP_CONFIG_FILE": os.devnull,
    "PIP_DISABLE_PIP_VERSION_CHECK": "1",
    "PIP_NO_CACHE_DIR": "1",
    "DEBIAN_FRONTEND": "noninteractive",
    **{name: os.environ[name] for name in ("LD_LIBRARY_PATH", "TMPDIR") if name in os.environ},
}


class Refusal(Exception):
    """The message tells the operator why."""


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", default="/opt/peregon", help="default: %(default)s")
    folder = Path(parser.parse_args().folder).resolve()
    os.umask(0o022)  # the service runs as another user
    try:
        install(Path(__file__).resolve().parent, folder)
    except (Refusal, OSError) as error:
        sys.exit(f"install: {error}")
    print(f"Installed {folder}/bin/peregon. A running server keeps its version until restarted.")


def install(bundle: Path, folder: Path) -> None:
    manifest = checked_manifest(bundle)
    require_platform(manifest["python"], manifest["platform"])
    with held(folder) as versions:
        provide_libraries(bundle, manifest)
        previous = (folder / "bin").resolve().parent
        fresh = Path(tempfile.mkdtemp(prefix=time.strftime("%Y-%m-%d-"), dir=versions))
        try:
            fill(fresh, bundle)
            try_out(fresh, manifest["imports"])
        except BaseException:
            shutil.rmtree(fresh)
            raise
        switch(folder, fresh)
        for version in set(versions.iterdir()) - {fresh, previous}:
            if not is_running(version):
                shutil.rmtree(version)


def checksums(bundle: Path) -> dict[str, str]:
    files = [path for path in bundle.rglob("*") if path.is_file() and path.name != MANIFEST]
    return {
        str(path.relative_to(bundle)): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in sorted(files)
    }


def checked_manifest(bundle: Path) -> dict[str, Any]:
    try:
        manifest: dict[str, Any] = json.loads((bundle / MANIFEST).read_text())
        differing = manifest["sha256"].items() ^ checksums(bundle).items()
    except (FileNotFoundError, ValueError, KeyError) as error:
        raise Refusal(f"{bundle / MANIFEST} is missing or damaged") from error
    if differing:
        names = ", ".join(sorted({name for name, _ in differing}))
        raise Refusal(f"the bundle is damaged; unpack it afresh. Changed, lost or added: {names}")
    return manifest


def this_python() -> str:
    return f"{sys.version_info.major}.{sys.version_info.minor}"


def this_platform() -> str:
    library, version = platform.libc_ver()
    if library != "glibc":
        raise Refusal("Peregon needs a Linux with glibc")
    return "_".join(["manylinux", *version.split(".")[:2], platform.machine()])


def glibc_and_processor(tag: str) -> tuple[tuple[int, int], str]:
    _, major, minor, processor = tag.split("_", 3)
    return (int(major), int(minor)), processor


def require_platform(python: str, tag: str) -> None:
    (needed, wanted), (glibc, processor) = map(glibc_and_processor, (tag, this_platform()))
    if processor != wanted or glibc < needed:
        mismatch = f"the bundle is for {tag}, and this machine is {this_platform()}"
        raise Refusal(f"{mismatch}: make one with that --platform")
    if python != this_python():
        mismatch = f"the bundle is for Python {python}, and this is {this_python()}"
        raise Refusal(f"{mismatch}: run it with python{python}, or make one with another --python")


@contextmanager
def held(folder: Path) -> Iterator[Path]:
    """Yields the folder of versions, which only this installer may change meanwhile."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = folder / "install.lock"
    if not lock.exists() and any(path.name != "lost+found" for path in folder.iterdir()):
        raise Refusal(f"{folder} was not installed from a bundle: move it aside, or name another")
    with lock.open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise Refusal(f"another installation into {folder} is under way") from error
        (folder / "versions").mkdir(exist_ok=True)
        yield folder / "versions"


def provide_libraries(bundle: Path, manifest: dict[str, Any]) -> None:
    absent = [packages for name, packages in manifest["libraries"].items() if not loads(name)]
    missing = " ".join(absent).split()
    if not missing:
        return
    lacking = f"system packages are missing: {' '.join(missing)}"
    if not manifest["system"]:
        remedy = "install them from the system's own media, or make a bundle with --system-packages"
        raise Refusal(f"{lacking}; {remedy}")
    if manifest["system"] != this_system():
        raise Refusal(f"{lacking}; the bundle's are for {manifest['system']}, not {this_system()}")
    if os.geteuid():
        raise Refusal(f"{lacking}; run this as root to install them from the bundle")
    print("Installing", *missing, flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        # Through a link, as a source's address cannot hold a space.
        Path(scratch, "debs").symlink_to(bundle / "debs")
        Path(scratch, "sources.list").write_text(f"deb [trusted=yes] file:{scratch}/debs ./\n")
        only_ours = {
            "Dir::Etc::SourceList": f"{scratch}/sources.list",
            "Dir::Etc::SourceParts": "-",
        }
        apt = private_apt(Path(scratch), only_ours)
        run(*apt, "update")
        run(*apt, "install", "--no-remove", *missing)


def loads(library: str) -> bool:
    try:
        CDLL(library)
    except OSError:
        return False
    return True


def this_system() -> str:
    release = platform.freedesktop_os_release()
    return f"{release['ID']} {release.get('VERSION_ID', '')}"


def private_apt(scratch: Path, options: dict[str, str]) -> list[str]:
    """An apt-get that leaves this machine's lists of packages as they are."""
    for part in ("lists", "archives"):
        (scratch / part / "partial").mkdir(parents=True)
    own = {"Dir::State::Lists": f"{scratch}/lists", "Dir::Cache": str(scratch)}
    settings = own | {"APT::Sandbox::User": "root"} | options
    flags = [f"-o{name}={value}" for name, value in settings.items()]
    return ["apt-get", "-qq", "--no-install-recommends", *flags]


def fill(version: Path, bundle: Path) -> None:
    print("Installing the Python packages", flush=True)
    version.chmod(0o755)
    # With the bundle's own pip: Debian's Python lacks one until python3-venv is installed.
    run(sys.executable, "-m", "venv", "--without-pip", version)
    [pip] = (bundle / "wheels").glob("pip-*.whl")
    python = version / "bin" / "python"
    offline: list[str | Path] = ["--no-index", "--find-links", bundle / "wheels"]
    run(python, pip / "pip", "install", "--quiet", *offline, "-r", bundle / "requirements.txt")


def try_out(version: Path, imports: list[str]) -> None:
    run(version / "bin" / "python", "-I", "-c", f"import {', '.join(imports)}")
    with tempfile.TemporaryDirectory() as data:
        run("env", f"PEREGON_DATA={data}", version / "bin" / "peregon", "check")


def switch(folder: Path, version: Path) -> None:
    """One rename, after the files are on disk: a power cut leaves the old version or the new."""
    draft = folder / "bin.new"
    draft.unlink(missing_ok=True)
    draft.symlink_to(version.relative_to(folder) / "bin")
    run("sync", "--file-system", version)
    draft.replace(folder / "bin")
    run("sync", folder)


def is_running(version: Path) -> bool:
    for command_line in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            if bytes(version) in command_line.read_bytes():
                return True
    return False


def run(*command: str | Path) -> None:
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, check=False)
    if done.returncode:
        said = (done.stdout + done.stderr).decode(errors="replace")[-2000:]
        raise Refusal(f"a step failed, so any installed version stays in use:\n{said}")


if __name__ == "__main__":
    main()
