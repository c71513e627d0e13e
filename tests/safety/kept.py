"""The commands that the rules keep for replays, as far back as an entry may prove wrong here."""

from journals.rules import events as e

_AMENDMENTS = (e.MovementCorrected, e.MovementTakenBack)


def _movements(facts):
    return {m.id for fact in facts for m in fact.events if isinstance(m, e.MovementRecorded)}


def latest_movements(state):
    memory = state.scenario.memory
    return _movements(fact for facts in state.world.recent.values() for fact in facts[-memory:])


def replayable(state, facts):
    """Those of a stretch's facts that amending one of its latest movements would run through."""
    wanted, start = _movements(facts[-state.scenario.memory :]), len(facts)
    while wanted and start:
        start -= 1
        wanted |= {m.movement.id for m in facts[start].events if isinstance(m, _AMENDMENTS)}
        wanted -= _movements([facts[start]])
    return facts[start:]
