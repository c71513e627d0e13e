"""The train journal's notes column (G/45, 3/3, 4/9 and 4/11)."""

from journals.rules.clock import moscow
from journals.rules.commands import Mark, MarkKind
from journals.rules.layout import ROMAN, km_text
from journals.rules.passages import Passage

MARK_NAMES = {MarkKind.RADIO_ORDER: "РС", MarkKind.CALLING_ON: "ПС", MarkKind.WRITTEN: "ПР"}


def mark_note(mark: Mark | None) -> list[str]:
    if mark is None:
        return []
    if mark.kind is MarkKind.RADIO_ORDER and mark.time:
        return [f"РС № {mark.order_number} {moscow(mark.time):%H-%M} {mark.signal}"]
    return [MARK_NAMES[mark.kind]]


def staff_note(number: str) -> list[str]:
    return [f"жезл № {number}"] if number else []


def wrong_line_note(passage: Passage, track: int) -> list[str]:
    return [f"по {ROMAN[track]} неправильному пути"] if passage.wrong_line else []


def run_notes(passage: Passage, *, key_staff: bool) -> list[str]:
    run, notes = passage.run, []
    if passage.shunting:
        notes.append("манёвры с выездом за границу станции")
    if passage.works_to:
        notes.append(f"ДУ-64 до {km_text(passage.works_to.km)} км {passage.works_to.picket} пк")
    if run.to_km is not None:
        notes.append(f"до {km_text(run.to_km)} км и обратно")
    if run.banker_km is not None:
        notes.append(f"с толкачом до {km_text(run.banker_km)} км")
    if run.banker_through:
        notes.append("с толкачом")
    if key_staff and run.comes_back:
        notes.append("выдан ключ-жезл")
    return notes
