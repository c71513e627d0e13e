from rest_framework.serializers import ListField, ValidationError

from journals.api.bodies.fields import Choice, Code, Flag, Strict, Text, Whole
from journals.api.bodies.queries import LAST_SEQ, PageQuery
from journals.api.bodies.setup import MOST_ROWS
from journals.api.webhooks import targets
from journals.ledger import feed
from journals.network.models import Station
from journals.rules.events import EVENT_TYPES


class Seq(Whole):
    def __init__(self, *, required: bool = True) -> None:
        super().__init__(0, LAST_SEQ, required=required)

    def to_internal_value(self, data: float | int | str) -> int:
        seq, head = super().to_internal_value(data), feed.position().seq
        if seq > head:
            raise ValidationError(f"Такого события ещё нет: последнее — {head}.")
        return seq


class WebhookChangeBody(Strict):
    """Empty `stations` or `types` mean all. Any change ends the wait for the next attempt."""

    example = {"active": True}

    url = Text(1000, required=False, allow_blank=False)
    name = Text(100, required=False)
    stations = ListField(child=Code(), required=False, max_length=MOST_ROWS)
    types = ListField(child=Choice(*sorted(EVENT_TYPES)), required=False, max_length=200)
    active = Flag()

    def validate_url(self, url: str) -> str:
        try:
            targets.parse(url)
        except targets.BadTarget as error:
            raise ValidationError(str(error)) from error
        return url

    def validate_stations(self, stations: list[str]) -> list[str]:
        known = Station.objects.filter(code__in=stations).values_list("code", flat=True)
        if unknown := sorted({*stations} - {*known}):
            raise ValidationError(f"Таких станций нет: {', '.join(unknown[:10])}.")
        return stations


class WebhookBody(WebhookChangeBody):
    """Delivery starts after the `seq` in `after`: by default, with the next event."""

    example = {"types": ["line.changed"]}

    url = Text(1000)
    after = Seq(required=False)


class ReplayBody(Strict):
    """Deliver again, in order, all that follows `after`."""

    after = Seq()


class RotationBody(Strict):
    """The old secret signs too for `overlap_hours`, 24 by default."""

    overlap_hours = Whole(0, 720, required=False)


class DeliveryQuery(PageQuery):
    failed = Flag()
