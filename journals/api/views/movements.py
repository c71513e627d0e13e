import dataclasses
from http import HTTPStatus
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.utils import timezone
from msgspec import Struct
from msgspec.structs import replace

from journals.api.bodies import movements as bodies
from journals.api.bodies.fields import Data
from journals.api.bodies.permits import ReasonBody
from journals.api.views.base import STATION, CommandView, ListView, period
from journals.ledger.write import Result, Writing
from journals.movements import journal, plan, queries
from journals.movements.models import JournalNote, Movement
from journals.network.codec import from_plain
from journals.network.models import Section
from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.plan import Call


class Movements(CommandView):
    """Record a movement. A pass is answered with its departure."""

    route = f"{STATION}/movements"
    command, body, answers = c.RecordMovement, bodies.MovementBodies, queries.MovementEntry

    def answer(self, result: Result) -> object:
        recorded = [each for each in result.events if isinstance(each, e.MovementRecorded)]
        own = recorded[-1] if recorded[0].passing else recorded[0]
        warnings = [text for each in recorded for text in each.warnings]
        return replace(queries.entry(queries.by_id.get(own.id)), warnings=warnings)


class Trains(ListView):
    """The train journal, in time order."""

    route = f"{STATION}/trains"
    lists = journal.TrainRow

    def find(self, query: Data) -> list[journal.TrainRow]:
        return journal.rows(self.station, *period(query))


class MovementStep(CommandView):
    answers: ClassVar[Any] = queries.MovementEntry
    status: ClassVar[int] = HTTPStatus.OK

    def movement(self) -> Movement:
        """Its journal row is locked, so that two steps on it cannot both see it as it was."""
        named = Movement.objects.filter(id=self.kwargs["id"])
        row = Movement.objects.filter(visit__in=named.values("visit")).order_by("position")
        locked = {each.id: each for each in row.select_for_update()}
        movement = locked.get(self.kwargs["id"])
        if movement is None:
            raise Movement.DoesNotExist
        layout = Section.objects.get(code=movement.section).layout
        stretch = Section.objects.filter(code__in=(layout.code, *layout.stretch))
        stretch.filter(stations__contains=[self.station])[:1].get()
        return movement

    def answer(self, result: Result) -> object:
        return queries.entry(queries.by_id.get(self.kwargs["id"]))


class CorrectMovement(MovementStep):
    """Correct a movement's values. The old ones stay, struck through. A pass changes as one."""

    route = f"{STATION}/movements/<name:id>/correct"
    command, body = c.CorrectMovement, bodies.CorrectionBody

    def build(self, values: Data) -> c.Command:
        reason, movement = values.pop("reason"), self.movement()
        other_half, irregular = queries.other_half(movement), values.pop("irregular", "")
        return c.CorrectMovement(
            station=self.station,
            movement=queries.as_recorded(movement),
            other_half=queries.as_recorded(other_half) if other_half else None,
            changes=c.Changes(**values),
            reason=reason,
            irregular=irregular,
        )


class TakeBackMovement(MovementStep):
    """Take back a movement recorded in error."""

    route = f"{STATION}/movements/<name:id>/take-back"
    command, body = c.TakeBackMovement, ReasonBody

    def build(self, values: Data) -> c.Command:
        movement = self.movement()
        brought_in = queries.brought_in_with(movement)
        return c.TakeBackMovement(
            station=self.station,
            movement=queries.as_recorded(movement),
            brought_in=queries.as_recorded(brought_in) if brought_in else None,
            reason=values["reason"],
        )


class ConfirmTakeBack(MovementStep):
    """The other end, or the dispatcher, confirms that a train with no permit never left."""

    route = f"{STATION}/movements/<name:id>/confirm-take-back"
    command, body = c.ConfirmTakeBack, bodies.ConfirmTakeBackBody

    def build(self, values: Data) -> c.Command:
        return super().build(values | {"movement": queries.as_recorded(self.movement())})


class DelayReasonEntry(Struct, kw_only=True):
    train: str
    reason: str


class ExplainDelay(MovementStep):
    """Say why this movement's train is late. An earlier reason on its row stays, struck through."""

    route = f"{STATION}/movements/<name:id>/explain-delay"
    command, answers, status = c.ExplainDelay, DelayReasonEntry, HTTPStatus.CREATED

    def build(self, values: Data) -> c.Command:
        return super().build(values | {"movement": queries.as_recorded(self.movement())})

    def answer(self, result: Result) -> object:
        return from_plain(result.first(e.DelayExplained), DelayReasonEntry)


class RenumberingEntry(Struct, kw_only=True):
    id: str
    train: str
    new_train: str


class Renumberings(CommandView):
    """Give a train standing at the station another number; both stay linked."""

    route = f"{STATION}/renumberings"
    command, body, answers = c.RenumberTrain, bodies.RenumberBody, RenumberingEntry

    def answer(self, result: Result) -> object:
        return from_plain(result.first(e.TrainRenumbered), RenumberingEntry)


class Noting(CommandView):
    answers = queries.NoteEntry

    def answer(self, result: Result) -> object:
        notes = JournalNote.objects.filter(station=self.station, at=result.at)
        return from_plain(notes.latest("position"), queries.NoteEntry)


class Notes(Noting, ListView):
    """Entries across the train journal's page: handovers, remarks and inspections."""

    route = f"{STATION}/notes"
    does = "Write a remark across the train journal's page."
    command, body, lists = c.WriteNote, bodies.NoteBody, queries.NoteEntry

    def find(self, query: Data) -> QuerySet[JournalNote]:
        return queries.notes_during(self.station, *period(query))

    def present(self, found: list[Any]) -> list[Any]:
        return [from_plain(row, queries.NoteEntry) for row in found]


class Delays(Noting):
    """Note «Поезд № … задержан» in both stations' train journals."""

    route = f"{STATION}/delays"
    command, body = c.NoteDelay, bodies.DelayBody


class ExpectedTrains(CommandView, ListView):
    """Planned calls in the order of their times: the timetable's, and those announced."""

    route = f"{STATION}/expected-trains"
    does = "Announce, replace or withdraw a train's planned call."
    command, body = c.ExpectTrain, bodies.ExpectedTrainBody
    answers = lists = queries.ExpectedEntry

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        at, late = values.pop("at", None), values.pop("late", False)
        sent = c.ExpectTrain(station=self.station, **values)
        near = sent.arrives_at or sent.departs_at or at or timezone.now()
        known = plan.known(self.station, sent.train, sent.run, near)
        events = write.run(dataclasses.replace(sent, known=known), at, late=late).events
        return self.status, from_plain(events[0] if events else sent, queries.ExpectedEntry)

    def find(self, query: Data) -> list[Call]:
        return plan.calls([self.station], *period(query))

    def present(self, found: list[Any]) -> list[Any]:
        return [from_plain(call, queries.ExpectedEntry) for call in found]
