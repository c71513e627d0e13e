"""The kinds of row that a notebook takes about one section, each with the fields to fill in."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from msgspec import Struct

from journals.api.bodies.movements import MovementBodies, NoteBody
from journals.api.bodies.permits import PermitBodies
from journals.api.bodies.telephonograms import TelephonogramBodies
from journals.desk.asking import ask
from journals.desk.forms import Field
from journals.desk.order_forms import order_fields, track_field, warning_fields
from journals.desk.steps.fields import RUN
from journals.offline import wording
from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.kinds import CHANGE_KINDS, KINDS, SHUNTING_KINDS, Kind, Move
from journals.rules.layout import Layout, Working
from journals.rules.texts.telephonograms import address


class RowKind(Struct, kw_only=True, omit_defaults=True):
    key: str
    group: str
    label: str
    fixed: dict[str, Any]  # the part of the row that is not typed
    fields: Sequence[Field]
    more: Sequence[Field] = ()
    has_train: bool = True
    series: str = ""  # whose next number is suggested
    address: str = ""
    words: dict[str, str] = {}
    then: str = ""  # the kind that usually follows it in the books


NUMBER = Field("number", "Наш №", "int", required=True)
SIGNER = Field("signed_by", "ДСП", required=True, size=13)
THEIR_NUMBER = Field("incoming.number", "№ соседа", "int", required=True)
THEIR_SIGNER = Field("incoming.signed_by", "Подпись соседа", required=True, size=13)
_STATION_TRACK = ask(MovementBodies, "station_track", "Путь", required=True, size=3)
_CALLS = {
    Kind.REQUEST: "запрос",
    Kind.CONSENT: "согласие",
    Kind.DEPARTED: "об отправлении",
    Kind.ARRIVED: "о прибытии",
    Kind.PASSED: "о проследовании",
    Kind.RETURNED: "о возвращении",
}
_ROUTINE = (
    ("out request", "in consent", "DU-50", "departure", "out departed", "in arrived"),
    ("in request", "out consent", "in departed", "arrival", "out arrived"),
)
_THEN = {key: then for keys in _ROUTINE for key, then in pairwise(keys)}


def of_section(station: str, layout: Layout, others: Sequence[Layout]) -> list[RowKind]:
    """All of them, whatever the line's working: that may have changed since the last record."""
    kinds = [
        *(_telephonogram(station, layout, kind, ours=True) for kind in KINDS),
        *(_telephonogram(station, layout, kind, ours=False) for kind in KINDS),
        *_movements(station, layout, others),
        *_blanks(station, layout, others),
        *_others(station, layout),
    ]
    by_telephone = layout.signalling is Working.TELEPHONE
    for kind in kinds:
        if by_telephone or kind.fixed["type"] != "movement":
            kind.then = _THEN.get(kind.key, "")
    return kinds


def _track(layout: Layout) -> list[Field]:
    return track_field(layout, "правильный")


def _station_track(station: str, layout: Layout) -> list[Field]:
    return [] if layout.place(station).is_post else [_STATION_TRACK]


def _telephonogram(station: str, layout: Layout, kind: Kind, *, ours: bool) -> RowKind:
    body, neighbour = TelephonogramBodies, layout.across_from(station).code
    sender, receiver = (station, neighbour) if ours else (neighbour, station)
    heard_by = Field("received_by", "Принял у соседа", size=13)
    fields = [NUMBER, SIGNER, heard_by] if ours else [THEIR_NUMBER, THEIR_SIGNER, SIGNER]
    more = _track(layout)
    if KINDS[kind].move:
        fields.insert(0, ask(body, "time", "Время в тексте", required=not ours))
    if kind is Kind.REQUEST or (kind is Kind.DEPARTED and not ours):
        more += RUN
    if kind in (Kind.ARRIVED, Kind.PASSED):
        more.append(ask(body, "then_request", "И запрос на поезд №"))
    if kind in CHANGE_KINDS and layout.signalling is Working.ELECTRIC_STAFF:
        fields.insert(0, ask(body, "staffs", "Жезлов в аппарате"))
    if layout.posts:
        places = [(place.code, place.name) for place in layout.places if place.code != station]
        more.append(ask(body, "party", "С кем", choices=[("", "по смыслу"), *places]))
    side, short = ("out", "Исх.") if ours else ("in", "Вх.")
    return RowKind(
        key=f"{side} {kind}",
        group="Исходящая телефонограмма" if ours else "Входящая телефонограмма",
        label=f"{short} {_CALLS.get(kind, KINDS[kind].hearing)}",
        fixed={"type": "telephonogram", "section": layout.code, "kind": kind},
        fields=fields,
        more=more,
        has_train=kind not in CHANGE_KINDS | SHUNTING_KINDS,
        series=f"{side} {layout.code}",
        address="" if layout.posts else address(layout, sender, receiver),
        words=wording.variants(layout, kind, sender),
    )


def _movements(station: str, layout: Layout, others: Sequence[Layout]) -> Iterator[RowKind]:
    body = MovementBodies
    onwards = ask(body, "to_section", "На перегон", choices=[(o.code, o.name) for o in others])
    incomplete = ask(body, "complete", "не в полном составе", "false")
    coming = [incomplete, ask(body, "clears", "Вывел с перегона поезд №")]
    by_staff = layout.signalling is Working.ELECTRIC_STAFF
    usual = [
        *_track(layout),
        *([ask(body, "staff_number", "Жезл №", size=3)] if by_staff else []),
        ask(body, "index", "Индекс", size=13),
        ask(body, "wagons", "Вагонов"),
        ask(body, "mass", "Масса, т", size=5),
        ask(body, "note", "Примечание"),
    ]
    moves: list[tuple[Move, str, Sequence[Field], Sequence[Field]]] = [
        (Move.DEPARTURE, "Отправился", (), (*_mark(), *RUN)),
        (Move.ARRIVAL, "Прибыл", (), (*_mark(), *coming)),
        (Move.PASS, "Проследовал", (onwards,), (*_mark(), incomplete)),
        (Move.RETURN, "Возвратился", (), coming),
        (Move.BANKER_RETURN, "Толкач возвратился", (), ()),
    ]
    for move, label, shown, more in moves:
        if others or move is not Move.PASS:
            side = "to_section" if move is Move.DEPARTURE else "from_section"
            yield RowKind(
                key=move,
                group="Журнал движения",
                label=label,
                fixed={"type": "movement", "event": move, side: layout.code},
                fields=[*_station_track(station, layout), *shown, SIGNER],
                more=[*usual, *more],
            )


def _mark() -> list[Field]:
    body, by_radio = MovementBodies, "mark.kind=RS"
    marks = [("", "нет"), ("RS", "РС"), ("PS", "ПС"), ("PR", "ПР")]
    return [
        ask(body, "mark.kind", "Отметка", choices=marks),
        ask(body, "mark.order_number", "Приказ №", required=True, when=by_radio),
        ask(body, "mark.time", "Время передачи", required=True, when=by_radio),
        ask(body, "mark.signal", "Светофор", required=True, size=4, when=by_radio),
    ]


def _blanks(station: str, layout: Layout, others: Sequence[Layout]) -> Iterator[RowKind]:
    body, another = PermitBodies, f"then={NoticeKind.ANOTHER_TRAIN}"
    leaves = _station_track(station, layout)
    past_signal = [
        *leaves,
        ask(body, "item", "Пункт", choices=[(1, "I"), (2, "II")]),
        ask(body, "signal", "Светофор", size=4),
    ]
    notices = [("", "нет"), (NoticeKind.EXPECT_TRAIN, "«А»"), (NoticeKind.ANOTHER_TRAIN, "«Б»")]
    route = [(each.code, each.name) for each in (layout, *others)]
    fields: dict[Form, list[Field]] = {
        Form.DU_50: leaves,
        Form.DU_52: past_signal,
        Form.DU_54: past_signal,
        Form.DU_55: [],
        Form.DU_56: [
            *leaves,
            ask(body, "then", "Извещение", choices=notices),
            Field("notice_number", "ДУ-55 №", "int", required=True, when="then=*"),
            ask(body, "next_train", "Следом №", required=True, when=another),
            ask(body, "next_at", "в", kind="time_ahead", required=True, when=another),
        ],
        Form.DU_61: [ask(body, "sections", "Перегоны", [layout.code], choices=route)],
        Form.DU_64: [
            *leaves,
            ask(body, "locomotive", "Локомотив", required=True, size=11),
            ask(body, "to_km", "До км", required=True),
            ask(body, "picket", "Пикет"),
            ask(body, "purpose", "Для", required=True),
        ],
    }
    more = {
        Form.DU_50: [ask(body, "for_banker", "толкачу"), *RUN],
        Form.DU_52: [*RUN],
        Form.DU_56: [*RUN],
        Form.DU_64: [ask(body, "helps", "На помощь поезду №")],
    }
    annulled = Field("annulled", "бланк аннулирован", "flag")
    for form, shown in fields.items():
        on_line = form is not Form.DU_61
        yield RowKind(
            key=form,
            group="Бланк, выписанный от руки",
            label=form.russian,
            fixed={"type": "permit", "form": form} | ({"section": layout.code} if on_line else {}),
            fields=[*shown, replace(NUMBER, label="№ бланка"), SIGNER],
            more=[*(_track(layout) if on_line else ()), *more.get(form, ()), annulled],
            has_train=form is not Form.DU_55,
            series=form.russian,
        )


def _others(station: str, layout: Layout) -> Iterator[RowKind]:
    dictated = [replace(THEIR_NUMBER, label="№ приказа"), replace(THEIR_SIGNER, label="ДНЦ")]
    numbered = replace(NUMBER, required=False, label="№ в книге")
    on_section = {"section": layout.code}
    for key, label, fixed, fields in (
        ("order", "Приказ диспетчера", on_section, [*dictated, *order_fields(layout, station)]),
        ("warning", "Предупреждение", on_section, [numbered, *warning_fields(layout)]),
        ("note", "Запись, сдача дежурства", {}, [ask(NoteBody, "text", "Текст", size=70)]),
    ):
        yield RowKind(
            key=key,
            group="Другое",
            label=label,
            fixed={"type": key} | fixed,
            fields=[*fields, SIGNER],
            has_train=False,
        )
