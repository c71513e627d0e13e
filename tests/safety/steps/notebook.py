"""Work on paper: an entry that comes in a notebook, and a station that is cut off."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules.decide import outcome
from journals.rules.refusals import Forbidden, Invalid, Refusal
from tests.safety.railway import NAMES, SURNAMES
from tests.safety.state import Step


def _is_by_the_rules(state, command):
    officer = state.desk.officer(command.station)
    ctx = c.Context(actor=officer, stations=frozenset(NAMES), at=state.now, token="#?")
    try:
        return bool(officer and outcome(state.world, command, ctx))
    except (Refusal, Invalid, Forbidden):
        return False


def from_paper(state, step):
    """Unlike other history, a consent or a blank from a notebook is in somebody's hands."""
    entry = step.command
    if isinstance(entry, c.PaperEntry) and _is_by_the_rules(state, entry):
        row = c.EnterPaperRow(station=entry.station, row="1", entry=entry, number=99)
        yield step._replace(name=f"from a notebook: {step.name}", command=row)


def _with_paper(paper):
    return lambda state, events: state._replace(railway=replace(state.railway, paper=paper))


def cutting_off(state):
    """B loses its link at any moment, and comes back at any other."""
    if "cut" not in state.scenario.words:
        return
    if not state.railway.paper:
        mark = c.MarkPaperNeighbour(station="A", neighbour="B")
        yield Step("B is marked", mark, then=_with_paper("B"), trouble=True)
        return
    yield Step("B is back", c.EndPaperRows(station="B"), then=_with_paper(""), settles=True)
    for sent, _ in state.desk.calls:
        which = {"section": sent.section, "telephonogram": sent.id, "received_by": SURNAMES["B"]}
        if sent.sender == "B":
            heard = c.ConfirmTelephonogram(station=sent.receiver, **which)
            yield Step(f"{sent.receiver} hears «Верно» to {sent.kind} {sent.train}", heard)
