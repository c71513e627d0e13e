"""Make one file from which Peregon installs with no network: `./run bundle`."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
import tomllib
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from deploy import install
from deploy.install import Refusal

ROOT = Path(__file__).resolve().parent.parent
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
OLDEST_GLIBC = (2, 27)  # the embedded PostgreSQL's wheels
OLDER_NAMES = ("manylinux2014", "manylinux2010", "manylinux1")


def main() -> None:
    try:
        print(make(_parser().parse_args()))
    except (Refusal, OSError) as error:
        sys.exit(f"bundle: {error}")


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="./run bundle", description=__doc__)
    usual = "the target's; default: %(default)s"
    parser.add_argument("--python", type=_python, default=install.this_python(), help=usual)
    parser.add_argument("--platform", type=_platform, default=install.this_platform(), help=usual)
    parser.add_argument("--ldap", action="store_true", help="add sign-in against a directory")
    parser.add_argument("--system-packages", action="store_true", help="add Pango's .deb files")
    parser.add_argument("--output", type=Path, default=ROOT / "dist", metavar="FOLDER")
    return parser


def _python(text: str) -> str:
    if not re.fullmatch(r"3\.(1[1-9]|[2-9][0-9])", text):
        raise ArgumentTypeError(f"{text!r} is not a version such as 3.11, the oldest that will do")
    return text


def _platform(text: str) -> str:
    if not re.fullmatch(r"manylinux_2_[0-9]{1,2}_(x86_64|aarch64)", text):
        raise ArgumentTypeError(f"{text!r} is not manylinux_2_NN_x86_64 or manylinux_2_NN_aarch64")
    if install.glibc_and_processor(text)[0] < OLDEST_GLIBC:
        raise ArgumentTypeError("the embedded PostgreSQL needs glibc {}.{}".format(*OLDEST_GLIBC))
    return text


def make(options: Namespace) -> Path:
    _require_a_like_machine(options)
    name = f"peregon-{VERSION}-{time.strftime('%Y%m%d')}-python{options.python}-{options.platform}"
    options.output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=options.output.resolve()) as scratch:
        bundle = Path(scratch, name)
        wheels = bundle / "wheels"
        wheels.mkdir(parents=True)
        pins = (ROOT / "requirements.lock").read_text().splitlines()
        _download(pins, wheels, options.python, options.platform)
        _run(*PIP, "wheel", "--no-deps", "--wheel-dir", wheels, ROOT)
        libraries, imports = dict(install.LIBRARIES), ["weasyprint", "psycopg"]
        if options.ldap:
            pins += _add_ldap(wheels)
            libraries |= _ldap_library()
            imports.append("ldap")
        if options.system_packages:
            _download_debs(" ".join(libraries.values()).split(), bundle / "debs")
        (bundle / "requirements.txt").write_text("\n".join([*pins, f"peregon=={VERSION}", ""]))
        shutil.copy(install.__file__, bundle)
        manifest = {
            "python": options.python,
            "platform": options.platform,
            "system": install.this_system() if options.system_packages else None,
            "libraries": libraries,
            "imports": imports,
            "sha256": install.checksums(bundle),
        }
        (bundle / install.MANIFEST).write_text(json.dumps(manifest, indent=2))
        return _pack(bundle, options.output)


def _require_a_like_machine(options: Namespace) -> None:
    here = install.this_platform()
    if options.platform != here and (options.ldap or options.system_packages):
        raise Refusal(
            f"--ldap and --system-packages take libraries from this machine, which is {here}: "
            "make such a bundle on the target's own distribution and release"
        )
    if options.ldap and options.python != install.this_python():
        raise Refusal(f"--ldap compiles with the Python of .venv, which is {install.this_python()}")


def _download(pins: list[str], wheels: Path, python: str, platform: str) -> None:
    """Whatever their conditions, which pip would judge by this Python and not by the target's."""
    wanted = [pin.partition(";")[0].strip() for pin in pins if not pin.startswith("#")]
    (_, newest), processor = install.glibc_and_processor(platform)
    names = [*(f"manylinux_2_{minor}" for minor in range(newest, 4, -1)), *OLDER_NAMES]
    target = [f"--python-version={python}", *(f"--platform={name}_{processor}" for name in names)]
    _run(
        *PIP, "download", "--no-deps", "--only-binary=:all:", "-d", wheels, *target, "pip", *wanted
    )


def _add_ldap(wheels: Path) -> list[str]:
    """Returns the pins of what it has added."""
    before = set(wheels.iterdir())
    locks = [f"--constraint={lock}" for lock in ROOT.glob("requirements*.lock")]
    _run(*PIP, "wheel", "--wheel-dir", wheels, *locks, "django-auth-ldap")
    return sorted("==".join(new.name.split("-")[:2]) for new in set(wheels.iterdir()) - before)


def _ldap_library() -> dict[str, str]:
    """Its name and its package's differ from release to release; ldap-utils always brings it.

    libldap-common tells it which authorities to trust.
    """
    linked = _run("sh", "-c", 'objdump -p "$(gcc -print-file-name=libldap.so)"')
    return dict.fromkeys(re.findall(r"SONAME\s+(\S+)", linked), "ldap-utils libldap-common")


def _download_debs(packages: list[str], debs: Path) -> None:
    """With all that they depend on, as for a machine that has nothing, and an index for apt."""
    debs.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        apt = install.private_apt(Path(scratch), {"Dir::State::status": "/dev/null"})
        _run(*apt, "update")
        _run(*apt, "install", "--download-only", *packages)
        for deb in Path(scratch, "archives").glob("*.deb"):
            # apt would read a percent sign in a name as an escape.
            shutil.move(deb, debs / deb.name.replace("%", "_"))
    entries = [
        f"{_run('dpkg-deb', '--field', deb)}"
        f"Filename: ./{deb.name}\nSize: {deb.stat().st_size}\nSHA256: {_sha256(deb)}\n"
        for deb in sorted(debs.iterdir())
    ]
    (debs / "Packages").write_text("\n".join(entries))


def _pack(bundle: Path, output: Path) -> Path:
    draft = bundle.parent / f"{bundle.name}.tar"
    with tarfile.open(draft, "w") as archive:
        archive.add(bundle, bundle.name, filter=_owned_by_root)
    packed = draft.replace(output / draft.name)
    Path(f"{packed}.sha256").write_text(f"{_sha256(packed)}  {packed.name}\n")
    return packed


def _owned_by_root(member: tarfile.TarInfo) -> tarfile.TarInfo:
    """Or tar, run as root, would give the files to whoever has the maker's number there."""
    member.uid, member.gid, member.uname, member.gname = 0, 0, "root", "root"
    member.mode = 0o755 if member.isdir() else 0o644
    return member


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Refusal(f"no bundle was made:\n{(done.stdout + done.stderr)[-2000:]}")
    return done.stdout


if __name__ == "__main__":
    main()
