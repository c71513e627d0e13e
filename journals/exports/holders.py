"""A train's use of a line, and the steps done so far, in words for the situation sheet."""

from collections.abc import Iterator
from dataclasses import dataclass

from journals.rules.clock import clock
from journals.rules.layout import Layout, km_text
from journals.rules.passages import Kind, Passage, Spot

CALL_NAMES = {
    Kind.REQUEST: "запрос",
    Kind.CONSENT: "согласие",
    Kind.DEPARTED: "уведомление об отправлении",
    Kind.ARRIVED: "уведомление о прибытии",
    Kind.RETURNED: "уведомление о возвращении",
    Kind.BANKER_RETURNED: "уведомление о возвращении толкача",
    Kind.CANCELLED: "«отправлен не будет»",
}
BEFORE_LEAVING = (Kind.REQUEST, Kind.CONSENT)


@dataclass(frozen=True, slots=True)
class Holder:
    train: str
    route: str
    steps: str
    holds: bool


def holder(passage: Passage, layout: Layout) -> Holder:
    route = ", ".join(_route(passage, layout))
    return Holder(passage.train, route, "; ".join(_steps(passage)), passage.holds)


def _spot(spot: Spot) -> str:
    return f"{km_text(spot.km)} км {spot.picket} пк"


def _route(passage: Passage, layout: Layout) -> Iterator[str]:
    names, run = {place.code: place.name for place in layout.places}, passage.run
    origin = names.get(passage.origin, passage.origin)
    source = next((x.as_origin for x in layout.places if x.code == passage.origin), origin)
    if passage.shunting:
        yield f"манёвры за границей станции {origin}"
    elif run.to_km is not None:
        yield f"из {source} до {km_text(run.to_km)} км и обратно"
    elif passage.works_to:
        yield f"из {source} до {_spot(passage.works_to)}"
    else:
        yield f"{origin} — {names.get(passage.destination, passage.destination)}"
    if passage.wrong_line:
        yield "по неправильному пути"
    if run.banker_through:
        yield "с толкачом"
    if run.banker_km is not None:
        yield f"толкач возвращается с {km_text(run.banker_km)} км"


def _calls(passage: Passage, *kinds: Kind) -> Iterator[str]:
    for call in passage.calls:
        if call.kind in kinds:
            yield CALL_NAMES[call.kind] + ("" if call.confirmed else " (нет «Верно»)")


def _steps(passage: Passage) -> Iterator[str]:
    yield from _calls(passage, *BEFORE_LEAVING)
    if passage.line_clear:
        yield "приказ о свободности перегона"
    for permit in passage.permits:
        yield f"{permit.form.russian}{' толкачу' * permit.for_banker} в {clock(permit.at)}"
    if passage.departed_at:
        yield f"отправлен в {clock(passage.departed_at)}"
    yield from _calls(passage, Kind.DEPARTED)
    if passage.arrived_at:
        yield f"{'возвратился' if passage.returned else 'прибыл'} в {clock(passage.arrived_at)}"
    if passage.banker_returned_at:
        yield f"толкач возвратился в {clock(passage.banker_returned_at)}"
    yield from _calls(passage, Kind.ARRIVED, Kind.RETURNED, Kind.BANKER_RETURNED, Kind.CANCELLED)
    yield from _cautions(passage)


def _cautions(passage: Passage) -> list[str]:
    cautions = {
        f"жезл № {passage.staff_number}": passage.staff_number,
        "НЕ В ПОЛНОМ СОСТАВЕ": not passage.complete,
        "отмена записи ждёт подтверждения": passage.take_back_asked,
        "записан с нарушением": passage.irregular,
    }
    stopped = [f"СТОИТ на {_spot(passage.stopped_at)}"] if passage.stopped_at else []
    return stopped + [words for words, applies in cautions.items() if applies]
