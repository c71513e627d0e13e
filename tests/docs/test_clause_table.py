"""The rule reference and the glossary name only what exists, and leave no clause out."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
INDEX = (ROOT / "docs/rules.md").read_text()
PAGES = {path.name: path.read_text() for path in sorted((ROOT / "docs/rules").glob("*.md"))}
REFERENCE = "\n".join([INDEX, *PAGES.values()])
# The parts that are gone through whole, with the number of their last clause.
LAST_CLAUSE = {"G": 68, "1": 35, "2": 8, "3": 28, "4": 32, "5": 35, "7": 20, "9": 60}
LAST_CLAUSE |= {"8": 26, "13": 26, "14": 21, "15": 20, "16": 9, "19": 24, "20": 39}


def rows(text):
    lines = (line for line in text.splitlines() if re.match(r"\| (G|\d+)/\d", line))
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def clauses(text):
    """A row names one clause, a run («1/9–11»), or several of either."""
    return [
        f"{part}/{number}"
        for row in rows(text)
        for part, first, last in re.findall(r"(\w+)/(\d+)(?:–(\d+))?", row[0])
        for number in range(int(first), int(last or first) + 1)
    ]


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


def test_the_index_leads_to_every_page():
    assert set(re.findall(r"\(rules/([\w-]+\.md)\)", INDEX)) == set(PAGES)


@pytest.mark.parametrize(("part", "last"), LAST_CLAUSE.items())
def test_every_clause_of_the_part_has_one_row(part, last):
    listed = [each for each in clauses("\n".join(PAGES.values())) if each.startswith(f"{part}/")]
    assert sorted(listed) == sorted(f"{part}/{number}" for number in range(1, last + 1))


def test_every_clause_that_a_refusal_cites_has_a_row():
    cited = set(re.findall(r'"((?:G|\d{1,2})/\d{1,2})"', source("journals/rules")))
    assert cited
    assert cited - set(clauses(REFERENCE)) == set()


def test_no_rule_rests_on_an_older_edition_or_on_hearsay():
    paths = (ROOT / "journals").rglob("*.py")
    citing = [
        path.name for path in paths if re.search(r'"(old|quoted) \d|SLIDES', path.read_text())
    ]
    assert citing == ["refusals.py"]


def test_only_what_is_left_to_people_with_a_reason_goes_without_a_test():
    untested = [(row[0], row[2]) for row in rows(REFERENCE) if "`test_" not in row[3]]
    assert [
        clause for clause, does in untested if not re.match(r"Leaves to people[:.] \S", does)
    ] == []


def test_the_glossary_uses_the_names_in_the_code():
    names = set(re.findall(r"`([^`]+)`", (ROOT / "docs/glossary.md").read_text()))
    assert names
    assert names - set(re.findall(r"[\w-]+", source("journals"))) == set()
