"""The installer's refusals and upgrades, on bundles that hold a tiny program in Peregon's place.

test_production.py makes and installs the real one.
"""

import ast
import fcntl
import inspect
import json
import os
import shutil
import signal
import subprocess
import sys
import zipfile

import pytest

from deploy import install
from tests.runtime.offline import OFFLINE, WHEELS, run_offline
from tests.support.waiting import wait_for

PROGRAM = """
import sys
def main():
    {check} if sys.argv[1] == "check" else print({version!r}, flush=True)
    if sys.argv[1] == "serve":
        sys.stdin.read()
"""


@pytest.fixture
def target(tmp_path):
    return tmp_path / "opt"


@pytest.fixture
def bundle(tmp_path):
    def make(version="1", check="None", requires="", **manifest):
        folder = tmp_path / f"пакет {version}"
        (folder / "wheels").mkdir(parents=True)
        shutil.copy(next(WHEELS.glob("pip-*.whl")), folder / "wheels")
        shutil.copy(install.__file__, folder)
        (folder / "requirements.txt").write_text(f"peregon=={version}")
        about = {
            "METADATA": f"Metadata-Version: 2.1\nName: peregon\nVersion: {version}\n{requires}",
            "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
            "entry_points.txt": "[console_scripts]\nperegon = tiny:main\n",
            "RECORD": "",
        }
        with zipfile.ZipFile(folder / f"wheels/peregon-{version}-py3-none-any.whl", "w") as wheel:
            wheel.writestr("tiny.py", PROGRAM.format(check=check, version=version))
            for name, text in about.items():
                wheel.writestr(f"peregon-{version}.dist-info/{name}", text)
        usual = {"python": install.this_python(), "platform": install.this_platform()}
        usual |= {"system": None, "libraries": install.LIBRARIES, "imports": ["tiny"]}
        usual["sha256"] = install.checksums(folder)
        (folder / install.MANIFEST).write_text(json.dumps(usual | manifest))
        return folder

    return make


def installs(folder, target):
    done = run_offline(sys.executable, folder / "install.py", target)
    assert done.returncode == 0, done.stderr


def refusal(folder, target):
    done = run_offline(sys.executable, folder / "install.py", target)
    assert (done.returncode, done.stderr[:9]) == (1, "install: ")
    return done.stderr


def in_use(target):
    return subprocess.check_output([target / "bin/peregon", "version"], text=True).strip()


def versions(target):
    return sorted(path.name for path in target.glob("versions/*/lib/*/*/peregon-*.dist-info"))


@pytest.mark.parametrize(
    ("manifest", "cause"),
    [
        ({"python": "3.99"}, f"for Python 3.99, and this is {install.this_python()}"),
        ({"platform": "manylinux_2_27_s390x"}, f"this machine is {install.this_platform()}"),
        ({"platform": f"manylinux_2_99_{os.uname().machine}"}, "is for manylinux_2_99"),
        ({"libraries": {"libabsent.so.1": "libabsent1"}}, "missing: libabsent1; install them"),
        ({"libraries": {"libabsent.so.1": "libabsent1"}, "system": "debian 3"}, "for debian 3"),
    ],
)
def test_a_bundle_for_another_machine_is_refused(bundle, target, manifest, cause):
    assert cause in refusal(bundle(**manifest), target)
    assert not (target / "bin").exists()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("wheels/peregon-1-py3-none-any.whl", "cut short"),
        ("wheels/peregon-1-1-py3-none-any.whl", "a stray"),
        ("requirements.txt", None),
        ("manifest.json", "{"),
    ],
)
def test_a_damaged_bundle_is_refused_by_the_files_name(bundle, target, name, content):
    folder = bundle()
    (folder / name).write_text(content) if content else (folder / name).unlink()
    assert name in refusal(folder, target)
    assert not target.exists()


def test_an_old_python_can_read_the_installer():
    assert ast.parse(inspect.getsource(install), feature_version=(3, 7)).body


def test_a_folder_with_other_contents_is_left_alone(bundle, target):
    (target / "bin").mkdir(parents=True)
    assert "move it aside" in refusal(bundle(), target)
    assert [path.name for path in target.iterdir()] == ["bin"]


def test_two_installations_do_not_run_at_once(bundle, target):
    target.mkdir()
    with (target / "install.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "under way" in refusal(bundle(), target)


def test_failed_upgrades_change_nothing_and_good_ones_spare_what_runs(bundle, target, tmp_path):
    installs(bundle("1"), target)
    assert "absent" in refusal(bundle("2", requires="Requires-Dist: absent\n"), target)
    assert "cannot start" in refusal(bundle("3", check="sys.exit('cannot start')"), target)
    assert (in_use(target), len(versions(target))) == ("1", 1)

    reached = tmp_path / "reached"
    stalls = bundle("4", check=f"(open({str(reached)!r}, 'w'), sys.stdin.read())")
    command = [*OFFLINE, sys.executable, stalls / "install.py", target]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as upgrade:
        wait_for(reached.exists, "the upgrade to reach its last step")
        os.killpg(upgrade.pid, signal.SIGKILL)
    assert in_use(target) == "1"

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([target / "bin/peregon", "serve"], **pipes) as serving:
        assert serving.stdout.readline() == b"1\n"
        for version in "567":
            installs(bundle(version), target)
    assert in_use(target) == "7"
    assert versions(target) == [f"peregon-{version}.dist-info" for version in "167"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--python 3.10", "such as 3.11"),
        ("--platform win_amd64", "manylinux_2_NN_x86_64"),
        ("--platform manylinux_2_17_x86_64", "needs glibc 2.27"),
        ("--python 3.99 --ldap", "compiles with the Python of .venv"),
        ("--platform manylinux_2_99_aarch64 --system-packages", "from this machine"),
        ("--python 3.99", "no bundle was made"),
    ],
)
def test_no_bundle_is_made_that_could_not_work(tmp_path, arguments, cause):
    command = [sys.executable, "-m", "deploy.bundle", "--output", tmp_path, *arguments.split()]
    done = run_offline(*command, env={"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(WHEELS)})
    assert done.returncode
    assert cause in done.stderr
    assert not list(tmp_path.iterdir())
