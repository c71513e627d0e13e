"""A neighbour that is cut off, this station's way back, and books that disagree."""

from journals.api.bodies.notebook import PaperNeighbourBody
from journals.desk.asking import ask
from journals.desk.forms import Step
from journals.desk.situation import Situation
from journals.desk.steps import agreeing
from journals.desk.steps.judging import call
from journals.rules.access import is_on_duty
from journals.rules.layout import Place
from journals.rules.line_agreement import open_claim
from journals.rules.lines import Section
from journals.rules.people import Role
from journals.rules.site import Site

MOST_DISPUTES_SHOWN = 2


def marking(now: Situation, section: Section) -> list[Step]:
    places = section.layout.places if now.may_sign else ()
    return [_mark(now, place) for place in places if place.code != now.code and place.is_electronic]


def _mark(now: Situation, place: Place) -> Step:
    officer = now.world.station(place.code).officer
    label, name = f"{place.name}: дежурный", officer.name if officer else ""
    return Step(
        key=f"mark {place.code}",
        label="Отметить: работает на бумаге",
        call=call(now, "paper-neighbours", station=place.code),
        fields=[ask(PaperNeighbourBody, "duty_officer", label, name, required=True, size=16)],
        waiting="Телефонограммы соседа будете записывать вы. Сразу узнайте, какие поезда он "
        "отправил и принял без связи с сервером, и запишите их.",
        confirm=f"Станция {place.name} подтвердила по телефону, что ведёт журналы на бумаге?",
    )


def way_back(now: Situation) -> Step | None:
    actor = now.ctx.actor
    if not (actor.role is Role.DUTY_OFFICER and is_on_duty(now.station, actor.username)):
        return None
    return Step(
        key="back-from-paper",
        label="Вернуться к работе в системе",
        call=call(now, "notebook"),
        confirm="Всё, что записано на бумаге, внесено, и записи соседей с бумагой совпадают?",
        incoming=True,
    )


def notes(site: Site) -> list[str]:
    disputes = sorted(site.line.disputes, key=lambda each: not each.grave)
    more = len(disputes) - MOST_DISPUTES_SHOWN
    shown = [each.text for each in disputes[:MOST_DISPUTES_SHOWN]]
    return shown + [f"Ещё расхождений: {more}. Они записаны в журнале движения."] * (more > 0)


def due_now(now: Situation, site: Site) -> list[Step]:
    """Books that differ on what was on the line are settled by the word of both ends."""
    is_disputed = any(each.grave for each in site.line.disputes)
    return agreeing.state_line(now, site) if is_disputed and not open_claim(site.line) else []
