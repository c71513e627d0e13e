"""The marks РС, ПС and ПР (G/45), each with the words that go to the driver."""

from journals.api.bodies.movements import MovementBodies
from journals.desk.asking import ask
from journals.desk.forms import Field
from journals.desk.situation import Situation
from journals.rules.evolve.stations import RADIO_ORDERS
from journals.rules.numbering import daily, next_number
from journals.rules.people import Role
from journals.rules.sentences import joined
from journals.rules.site import Site
from journals.rules.texts import spoken

_MARKS = (
    ("", "нет"),
    ("RS", "РС — по регистрируемой связи"),
    ("PS", "ПС — по пригласительному сигналу"),
    ("PR", "ПР — по письменному разрешению"),
)


def _fields(now: Situation, name: str, label: str, called: str) -> list[Field]:
    """With РС the desk offers the next number. `called` is «Приказ» or «Указание»."""
    number = next_number(now.station.numbers, daily(now.ctx.at, RADIO_ORDERS))
    when, signal = f"{name}.kind=RS", next(iter(now.station.setup.signals), "")
    body = MovementBodies
    return [
        ask(body, f"{name}.kind", label, choices=_MARKS),
        ask(body, f"{name}.order_number", f"{called} №", number, required=True, when=when),
        ask(
            body,
            f"{name}.time",
            "Время передачи",
            kind="time_now",
            hint="сейчас",
            size=6,
            when=when,
        ),
        ask(body, f"{name}.signal", "Светофор", required=True, size=4, when=when, hint=signal),
    ]


def _at_signal(now: Situation, name: str, train: str) -> spoken.AtSignal:
    place = now.station.place
    return spoken.AtSignal(
        train=train,
        station=place.name,
        station_track=spoken.GAP if place.is_post else "{station_track}",
        signal=f"{{{name}.signal}}",
    )


def _signed(now: Situation, words: str) -> str:
    return joined(words, now.ctx.actor.signature_at(post=now.station.place.is_post))


def _registered(now: Situation, name: str, called: str, words: str) -> str:
    return _signed(now, f"{called} № {{{name}.order_number}} время {{{name}.time}}. {words}")


def with_words(now: Situation, name: str, label: str, called: str, words: str) -> list[Field]:
    said = Field(
        f"{name}.words", _registered(now, name, called, words), "say", when=f"{name}.kind=RS"
    )
    return [*_fields(now, name, label, called), said]


def _comes_by_wrong_line(site: Site) -> bool:
    layout = site.layout
    at_an_end = layout.place(site.station) not in layout.posts
    return at_an_end and not layout.is_right(site.track, odd=site.station == layout.odd_to.code)


def leaving(now: Situation, site: Site, train: str) -> list[Field]:
    at, line = _at_signal(now, "mark", train), (site.layout, site.track, site.working)
    closed, is_open = "mark.kind=RS&mark.signal_open=", "mark.kind=RS&mark.signal_open=true"
    if now.ctx.actor.role is Role.DISPATCHER:
        at_danger = [("", closed, spoken.dispatcher_past_exit_signal(at))]
    else:
        at_danger = [
            ("Выходной", closed, spoken.past_exit_signal(at, *line)),
            ("Маршрутный", closed, spoken.past_route_signal(at, *line)),
        ]
    cases = [
        *at_danger,
        ("Групповой", is_open, spoken.by_open_group_signal(at)),
        ("Локомотив за светофором", is_open, spoken.from_beyond_open_signal(at)),
    ]
    return [
        *_fields(now, "mark", "Выходной закрыт", "Приказ"),
        ask(
            MovementBodies, "mark.signal_open", "открыт, но машинисту не виден", when="mark.kind=RS"
        ),
        *(
            Field(
                "mark.words", _registered(now, "mark", "Приказ", words), "say", when=when, hint=case
            )
            for case, when, words in cases
        ),
    ]


def entering(now: Situation, site: Site | None, train: str, name: str = "mark") -> list[Field]:
    at = _at_signal(now, name, train)
    if now.ctx.actor.role is Role.DISPATCHER:
        words = spoken.dispatcher_past_entry_signal(at)
    elif site and _comes_by_wrong_line(site):
        words = spoken.from_wrong_line(at, site.track)
    else:
        words = spoken.past_entry_signal(at)
    written = _signed(now, spoken.written_entry(at))
    by_hand = "Напишите, укажите число, месяц и время, подпишите и поставьте штемпель"
    return [
        *with_words(now, name, "Входной закрыт", "Указание", words),
        Field(f"{name}.words", written, "say", when=f"{name}.kind=PR", hint=by_hand),
    ]
