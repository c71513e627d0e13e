"""The wheel is the whole product. Its dependencies are borrowed from this environment."""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import psutil
import pytest

from tests.support.server import ROOT, Server


@pytest.fixture(scope="module")
def wheel():
    with tempfile.TemporaryDirectory(prefix="peregon-wheel-") as folder:
        build = ["build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
        subprocess.run([sys.executable, "-m", *build], check=True, cwd=folder)
        [built] = Path(folder).glob("*.whl")
        yield built


def files_under(folder):
    found = (ROOT / folder).rglob("*")
    kept = [path for path in found if path.is_file() and "__pycache__" not in path.parts]
    return {str(path.relative_to(ROOT)) for path in kept}


def test_wheel_holds_all_code_templates_and_static_files(wheel):
    expected = files_under("config") | files_under("journals") | files_under("forms_du")
    expected |= {f"config/{name}" for name in files_under("templates") | files_under("manual")}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


def test_installed_command_serves_from_outside_the_checkout(wheel):
    site = wheel.parent / "site"
    install = ["pip", "install", "--quiet", "--no-deps", "--no-index", "--target", site, wheel]
    subprocess.run([sys.executable, "-m", *install], check=True)
    env = {"PYTHONPATH": str(site)}
    with Server(program=[str(site / "bin" / "peregon")], env=env) as server:
        [web] = server.pids("web")
        assert "config.cli" in psutil.Process(web).cmdline()
        find = "from django.template.loader import get_template as t; print(t('503.html').origin)"
        found = server.manage("shell", "--no-imports", "--command", find)
        assert found.stdout.strip() == str(site / "config" / "templates" / "503.html")
        for address in ("/guide/desk", "/static/manual/images/desk.png"):
            assert server.request("GET", address).status == 200
