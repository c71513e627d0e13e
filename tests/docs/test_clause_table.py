"""The rule reference and the glossary name only what exists, and leave no clause out."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
REFERENCE = (ROOT / "docs/rules.md").read_text()
ROWS = [
    [cell.strip() for cell in line.strip("|").split("|")]
    for line in REFERENCE.splitlines()
    if re.match(r"\| (old |quoted |slides|\d)", line)
]
APPENDICES = {"5": range(1, 36), "7": range(4, 17), "2": range(1, 9)}


def source(*folders):
    paths = (path for folder in folders for path in (ROOT / folder).rglob("*.py"))
    return "\n".join(path.read_text() for path in paths)


def test_every_named_test_exists():
    named = set(re.findall(r"`(test_\w+)`", REFERENCE))
    defined = set(
        re.findall(r"^def (test_\w+)", source("tests/rules", "tests/journals"), re.MULTILINE)
    )
    assert named
    assert named - defined == set()


@pytest.mark.parametrize("appendix", APPENDICES)
def test_every_clause_of_the_appendix_has_one_row(appendix):
    listed = [row[0] for row in ROWS if row[0].startswith(f"{appendix}/")]
    assert listed == [f"{appendix}/{clause}" for clause in APPENDICES[appendix]]


def test_every_clause_that_a_refusal_cites_has_a_row():
    cited = set(re.findall(r'"((?:old |quoted )?\d+/\d+|old \d+)"', source("journals/rules")))
    listed = {clause for row in ROWS for clause in row[0].split(", ")}
    assert cited
    assert cited - listed == set()


def test_only_what_is_left_to_people_goes_without_a_test():
    untested = [(clause, does) for clause, _, does, tests in ROWS if "`test_" not in tests]
    assert [clause for clause, does in untested if not does.startswith("Leaves to people")] == []


def test_the_glossary_uses_the_names_in_the_code():
    names = set(re.findall(r"`([^`]+)`", (ROOT / "docs/glossary.md").read_text()))
    assert names
    assert names - set(re.findall(r"[\w-]+", source("journals"))) == set()
