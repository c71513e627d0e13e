"""Where two stations' books differ, both versions are kept and both stations are told."""

import re

from journals.rules import events as e
from journals.rules.layout import km_text
from journals.rules.lines import Dispute, Section
from journals.rules.passages import Run

_TURNING_POINT = re.compile(r"\b(?:до|с) ([\d,]+) км")


def turning_points(run: Run) -> set[str]:
    return {km_text(km) for km in (run.to_km, run.banker_km) if km is not None}


def turning_points_in(text: str) -> set[str]:
    return set(_TURNING_POINT.findall(text))


def wording(section: Section, versions: dict[str, str]) -> str:
    """The same words, whichever station sent its notebook first."""
    places = (place for place in section.layout.places if place.code in versions)
    told = " ".join(f"{place.name}: {versions[place.code].rstrip('.')}." for place in places)
    return f"Расхождение в книгах. {told}"


def raised(
    section: Section, station: str, tracks: set[int], dispute: Dispute, flag: str = ""
) -> list[e.Event]:
    return [
        *(
            e.LineDisputed(station=station, section=section.code, track=track, dispute=dispute)
            for track in sorted(tracks)
        ),
        *(
            e.JournalNoted(
                station=place.code, kind=e.NoteKind.REMARK, text=dispute.text, irregular=flag
            )
            for place in section.layout.places
            if place.has_desk
        ),
    ]


def advice(dispute: Dispute) -> str:
    then = "Сверьте состояние пути с соседом." if dispute.grave else "Оба варианта остаются."
    return f"{dispute.text} {then}"
