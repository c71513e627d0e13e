"""Who has yet to confirm the record, and the dispatcher's forms for it."""

from dataclasses import dataclass
from datetime import datetime

from journals.api.bodies.station import StationConfirmationBody
from journals.api.views.confirmations import district_numbers
from journals.desk.asking import ask
from journals.desk.confirming import Confirming, number_fields, step_for
from journals.desk.forms import Call, Step
from journals.rules.checklist import Checklist, asked_of, checklists
from journals.rules.layout import Journal
from journals.rules.lines import Section
from journals.rules.world import World


@dataclass(frozen=True, slots=True)
class Unconfirmed:
    why: str
    stations: list[Confirming]
    own_numbers: Step | None


def panel(
    world: World, district: str, codes: list[str], sections: list[Section], now: datetime
) -> Unconfirmed | None:
    asked = {code for s in sections for line in s.lines for code in asked_of(s.layout, line)}
    awaited = [code for code in codes if code in asked or world.station(code).doubt]
    lists = [each for each in checklists(world, awaited, now) if each.awaited]
    own = district_numbers(world, district, now)
    if not (lists or own.why):
        return None
    step = Step(
        key=f"confirm-district {district}",
        label="Номера верны",
        call=Call("/district-confirmations", {"district": district}),
        fields=number_fields(own.numbers),
    )
    stations = [Confirming(each, _for_a_station(world, each)) for each in lists]
    return Unconfirmed(own.why or lists[0].why, stations, step if own.why else None)


def _for_a_station(world: World, listed: Checklist) -> Step | None:
    step, keeper = step_for(listed), world.station(listed.station).place.keeper
    if keeper is Journal.PAPER:
        return None
    if keeper is Journal.ELECTRONIC:
        step.label = "Подтвердить за станцию"
        word = ask(StationConfirmationBody, "on_word_of", "со слов ДСП", required=True, size=14)
        step.fields = [word]
    return step
