"""The prescribed words with gaps in {braces}, made by the rules' own texts from stand-in values."""

from dataclasses import replace
from datetime import UTC, datetime

from journals.rules.clock import spoken_time
from journals.rules.kinds import KINDS, SHUNTING_KINDS, Kind, Subject
from journals.rules.layout import Layout, Working, km_text
from journals.rules.lines import Line, Trace
from journals.rules.passages import Call, Passage, Run
from journals.rules.telephone import shunting
from journals.rules.texts import changes, telephonograms

_TIME, _KM, _STAFFS = datetime(2000, 1, 1, tzinfo=UTC), 987654, 876543
_GAPS = {spoken_time(_TIME): "{time}", km_text(_KM): "{km}", str(_STAFFS): "{staffs}"}
# By the row's field that says how the train runs.
_RUNS = {
    "": Run(),
    "to_km": Run(to_km=_KM),
    "banker": Run(banker_through=True),
    "banker_km": Run(banker_km=_KM),
}
THEN_REQUEST = telephonograms.joined_request("", "{then_request}")


def variants(layout: Layout, kind: Kind, sender: str) -> dict[str, str]:
    """By «track run». The track is 0 if the row names none."""
    found = {}
    for track in (0, *layout.track_numbers):
        for name, run in _RUNS.items():
            text = _text(layout, kind, sender, track, run)
            for stand_in, gap in _GAPS.items():
                text = text.replace(stand_in, gap)
            found[f"{track} {name}"] = text
    usual = found["0 "]
    return {"": usual} | {key: text for key, text in found.items() if text != usual}


def _text(layout: Layout, kind: Kind, sender: str, track: int, run: Run) -> str:
    if kind in SHUNTING_KINDS:
        return shunting.WORDS[kind]
    receiver = layout.across_from(sender).code
    origin, destination = (receiver, sender) if KINDS[kind].from_destination else (sender, receiver)
    odd = origin == layout.odd_from.code
    track = track or layout.right_track(odd=odd)
    if KINDS[kind].subject is Subject.WORKING:
        return _of_working(layout, kind, sender, track)
    passage = Passage(
        id="",
        train="{train}",
        origin=origin,
        destination=destination,
        odd=odd,
        opened_at=_TIME,
        run=run,
        wrong_line=not layout.is_right(track, odd=odd),
    )
    if layout.is_reversible(track) or passage.wrong_line:
        asked = Call(telephonogram="", kind=Kind.REQUEST, sender=origin, receiver=destination)
        passage = replace(passage, calls=(asked,))
    match kind:
        case Kind.REQUEST:
            return telephonograms.request(layout, track, passage)
        case Kind.CONSENT:
            return telephonograms.consent(layout, track, passage, sender)
        case Kind.CANCELLED:
            return telephonograms.cancelled(passage.train)
    return telephonograms.report(layout, track, passage, (kind, kind), _TIME)


def _of_working(layout: Layout, kind: Kind, sender: str, track: int) -> str:
    if kind is Kind.CHANGE_WITHDRAWN:
        return changes.WITHDRAWN
    if not (layout.is_reversible(track) or KINDS[kind].answers):
        return changes.on_double_line(layout, track, kind)
    # The officer knows the last trains; the notebook may hold only some of them.
    last = {sender: Trace(train="…", at=_TIME)}
    line = Line(track=track, working=layout.signalling, last_arrival=last, last_departure=last)
    if layout.signalling is Working.ELECTRIC_STAFF:
        return changes.with_staffs(line, kind, sender, _STAFFS, _TIME)
    return changes.on_single_line(layout, line, kind, sender)
