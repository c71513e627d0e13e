"""The checks of templates and JavaScript pass sound files and name each kind of fault."""

import subprocess

import pytest

from tests.support.server import ROOT

CHECKED = "// @ts-check\n"


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("sound.js", CHECKED + "export const tracks = 2;\n", ""),
        ("types.js", CHECKED + '/** @type {number} */\nexport const tracks = "2";\n', "TS2322"),
        ("lint.js", CHECKED + "export const same = Date.now() == 1;\n", "noDoubleEquals"),
        ("unchecked.js", "export const tracks = 2;\n", "begin it with // @ts-check"),
        ("lint.html", '<img src="a.png">\n', "H013"),
    ],
)
def test_a_file(tmp_path, name, text, complaint):
    (tmp_path / name).write_text(text)
    command = [ROOT / ".ci" / "pages", tmp_path / name]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    said = done.stdout + done.stderr
    assert done.returncode == bool(complaint), said
    assert complaint in said
