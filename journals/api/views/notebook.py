"""The way back from paper, and the mark «работает на бумаге»."""

from datetime import datetime
from http import HTTPStatus

from msgspec import Struct
from msgspec.structs import asdict
from rest_framework.exceptions import ValidationError

from journals.api import problems
from journals.api.bodies import notebook as bodies
from journals.api.bodies.fields import Data
from journals.api.views.base import STATION, CommandView, EntryView
from journals.ledger import state
from journals.ledger.write import Result, Writing
from journals.paper import queries, sending
from journals.paper.sending import Row, RowResult
from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.world import Station


class NotebookReport(Struct, kw_only=True):
    """`recorded` is what others entered for the station while it was marked."""

    rows: list[RowResult]
    gaps: list[str]
    recorded: list[queries.RecordedFor]


class RowsRefused(problems.Problem, kw_only=True, omit_defaults=True):
    rows: list[RowResult]


class PaperState(Struct, kw_only=True):
    station: str
    on_paper: bool
    since: datetime | None
    marked_by: str
    recorded: list[queries.RecordedFor]


def _paper_state(station: Station) -> PaperState:
    mark = station.paper_mark
    return PaperState(
        station=station.code,
        on_paper=station.place.on_paper,
        since=mark.at if mark else None,
        marked_by=mark.by if mark else "",
        recorded=queries.recorded_for(station),
    )


class Notebook(CommandView, EntryView):
    """Whether the station is marked «работает на бумаге», and what was recorded for it since."""

    route = f"{STATION}/notebook"
    does = (
        "Enter rows from paper, all or none, and lift the mark «работает на бумаге». If a row is "
        "refused, the problem `rows_refused` has the same `rows` as the answer."
    )
    command, body, status = c.EndPaperRows, bodies.NotebookBody, HTTPStatus.OK
    answers, shows = NotebookReport, PaperState
    largest_body = 1024 * 1024

    def show(self, query: Data) -> object:
        return _paper_state(state.read(lambda world: world.station(self.station)))

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        ending = c.EndPaperRows(station=self.station, more=values.get("more", False))
        try:
            recorded = queries.recorded_for(sending.begin(write, self.station))
        except Refusal as refusal:
            write.log_refusal(ending, refusal)
            return HTTPStatus.CONFLICT, problems.of_refusal(refusal)
        given = values.get("rows", [])
        rows, results = self._read(given)
        accepted = sending.enter(write, rows, results)
        told = [results[each["id"]] for each in given]
        if not accepted:
            return HTTPStatus.CONFLICT, _rows_refused(told)
        write.run(ending)
        gaps = queries.gaps(self.station, rows)
        return self.status, NotebookReport(rows=told, gaps=gaps, recorded=recorded)

    def _read(self, given: list[Data]) -> tuple[list[Row], dict[str, RowResult]]:
        """The rows to enter, and the results of those that are sent already or make no sense."""
        fingerprints = {each["id"]: bodies.fingerprint(each) for each in given}
        rows, results = [], sending.sent_before(self.station, fingerprints)
        for each in (each for each in given if each["id"] not in results):
            try:
                rows.append(bodies.read_row(self.station, each))
            except ValidationError as error:
                path, message = next(problems.flattened(error.detail))
                results[each["id"]] = sending.refused(each["id"], message, ".".join(path))
        return rows, results


def _rows_refused(rows: list[RowResult]) -> RowsRefused:
    count = sum(each.outcome == "refused" for each in rows)
    detail = f"Ничего не внесено. Строк с ошибками: {count}. Исправьте их и отправьте снова."
    problem = problems.of_refusal(Refusal(Code.ROWS_REFUSED, OURS, detail))
    return RowsRefused(**asdict(problem), rows=rows)


class PaperNeighbours(CommandView):
    """Mark a neighbour that is cut off «работает на бумаге», for all of its neighbours."""

    route = f"{STATION}/paper-neighbours"
    example = {"station": "PUS"}
    command, body, answers = c.MarkPaperNeighbour, bodies.PaperNeighbourBody, PaperState

    def build(self, values: Data) -> c.Command:
        neighbour = values.pop("station")
        return super().build(values | {"neighbour": neighbour})

    def answer(self, result: Result) -> object:
        return _paper_state(result.world.station(result.first(e.PaperMarkChanged).station))
