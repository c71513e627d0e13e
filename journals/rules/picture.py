"""The passages of a stretch as the interlock sees them: bodies, and metres along the track."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from journals.rules.blank_facts import Form
from journals.rules.clock import minute_of
from journals.rules.interlock.bodies import Authority, Body, Part, Span, Stage
from journals.rules.layout import Layout, PlaceKind
from journals.rules.lines import Line, Section
from journals.rules.passages import LineState, Passage, Spot
from journals.rules.trains import digits, numbers, same_train
from journals.rules.workings import WORKINGS, Judge
from journals.rules.world import World

BANKER, HEAD = "/banker", "/head"


@dataclass(frozen=True, slots=True)
class Stretch:
    """The sections from one station to the next, in the odd direction."""

    pieces: list[Section]
    spans: dict[str, Span]  # a section stops a metre short of the places that bound it
    joined: bool  # in total failure each piece keeps a copy of the one line

    def position(self, piece: Layout, km: float, past: float = 0) -> int:
        """Kilometres can start again at a post, so the train's own section is tried first."""
        layouts = (piece, *(each.layout for each in self.pieces))
        layout = next((each for each in layouts if each.covers(km)), piece)
        span, along = self.spans[layout.code], km + past - layout.km_from
        metres = span.low - 1 + round(1000 * layout.progress(along, odd=True))
        return min(max(metres, span.low), span.high)

    def spot(self, piece: Layout, spot: Spot) -> int:
        return self.position(piece, spot.km, spot.position - spot.km)

    def edge(self, piece: Layout, place: str, *, odd_end: bool) -> int:
        """Where a train leaves the track for `place`: a siding, or else this end of the line."""
        for each in self.pieces:
            for post in each.layout.posts:
                if post.code == place and post.km is not None:
                    return self.position(each.layout, post.km)
        if self.joined:
            piece = self.pieces[-1 if odd_end else 0].layout
        return self.spans[piece.code].high if odd_end else self.spans[piece.code].low

    def bodies(self, track: int) -> list[Body]:
        lines = self.pieces[:1] if self.joined else self.pieces
        trains = [
            body
            for piece in lines
            if track <= piece.layout.tracks
            for turn, passage in enumerate(piece.line(track).passages)
            if passage.holds and not passage.is_in
            for body in self._parts(piece, track, passage, turn)
        ]
        return [*trains, *self._unnumbered(lines, track)]

    def _unnumbered(self, pieces: list[Section], track: int) -> Iterator[Body]:
        """An obstruction may be anywhere between the stations; shunting, in its own section."""
        lines = [
            (piece.layout, piece.line(track)) for piece in pieces if track <= piece.layout.tracks
        ]
        for layout, line in lines:
            if by := line.shunted_by:
                odd = by in (layout.odd_from.code, self.pieces[0].layout.odd_from.code)
                ends = (self.edge(layout, by, odd_end=not odd), self.edge(layout, by, odd_end=odd))
                yield _holding(Part.SHUNTING, by, Stage.AGREED, *ends)
        whole = (self.spans[self.pieces[0].code].low, self.spans[self.pieces[-1].code].high)
        for by in dict.fromkeys(each.by for _, line in lines for each in line.obstructions):
            yield _holding(Part.OBSTRUCTION, by, Stage.OUT, *whole)

    def _parts(self, piece: Section, track: int, passage: Passage, turn: int) -> Iterator[Body]:
        layout, train = piece.layout, self._train(piece, track, passage, turn)
        if not passage.train_is_in:
            yield train
        if passage.held_at_post and not passage.complete:
            yield replace(train, id=passage.id + HEAD, part=Part.TRAIN, stands_at=train.limit)
        if passage.run.banker_km is not None and passage.banker_is_out:
            stop = passage.banker_stopped_at
            yield replace(
                train,
                id=passage.id + BANKER,
                part=Part.BANKER,
                limit=self.position(layout, passage.run.banker_km),
                stands_at=self.spot(layout, stop) if stop else None,
                at_destination=False,
                runs_on=False,
            )

    def _train(self, piece: Section, track: int, passage: Passage, turn: int) -> Body:
        layout, odd = piece.layout, passage.odd
        unordered = passage.in_doubt or passage.late or passage.irregular
        is_history = passage.late and not passage.live_permits
        first = self.pieces[0 if odd else -1].layout.start(odd=odd).code
        consented = piece.line(track).shunted_by == passage.origin
        agreed = consented and passage.shunting and not passage.alone
        identity = unnumbered_id(Part.SHUNTING, passage.origin) if agreed else ""
        whole = Part.SHUNTING if agreed else Part.TRAIN
        number, *second = numbers(passage.renumbered or passage.train)
        return Body(
            id=passage.id,
            identity=identity or self._sent_from_behind(track, passage) or passage.id,
            train=passage.train,
            number=number,
            return_number=next(iter(second), None),
            part=whole if passage.complete else Part.WAGONS,
            stage=_stage(passage),
            authority=_authority(piece, track, passage),
            origin=passage.origin,
            destination=passage.destination,
            first_station="" if passage.witness else first,
            heading=1 if odd else -1,
            entry=self.edge(layout, passage.origin, odd_end=not odd),
            limit=self._limit(layout, passage),
            stands_at=self.spot(layout, passage.stopped_at) if passage.stopped_at else None,
            at_destination=passage.held_at_post,
            runs_on=passage.can_be_followed,
            left=(minute_of(passage.departed_at), turn)
            if passage.departed_at and not unordered
            else None,
            follows=passage.pair if passage.second else "",
            helps=_helped(piece.line(track), passage),
            found=passage.in_doubt or is_history or bool(passage.announced_by),
            namesake=passage.namesake,
            ahead_of_closure=passage.ahead_of_closure and passage.works_to is not None,
        )

    def _limit(self, layout: Layout, passage: Passage) -> int:
        # Held at the far signal or divided there, it has been further than its blank said.
        if passage.arrived_at is None or passage.returned:
            if passage.works_to:
                return self.spot(layout, passage.works_to)
            if passage.run.to_km is not None and not passage.is_back_past_post:
                return self.position(layout, passage.run.to_km)
        return self.edge(layout, passage.destination, odd_end=passage.odd)

    def _sent_from_behind(self, track: int, passage: Passage) -> str:
        """A train that works beyond a block post has a passage on each side of it."""
        for piece in self.pieces if passage.odd else self.pieces[::-1]:
            for each in piece.line(track).holders if track <= piece.layout.tracks else ():
                if each.id == passage.id:
                    return ""
                its = each.odd == passage.odd and same_train(each.train, passage.train)
                if its and each.turns_beyond(piece.layout) and not self.joined:
                    return each.id
        return ""


def unnumbered_id(part: Part, station: str) -> str:
    return f"{station}/{part.name}"


def _holding(part: Part, station: str, stage: Stage, entry: int, limit: int) -> Body:
    return Body(
        id=unnumbered_id(part, station),
        identity=unnumbered_id(part, station),
        train="",
        number=0,
        part=part,
        stage=stage,
        authority=Authority.WHOLE_LINE,
        origin=station,
        destination=station,
        first_station=station,
        heading=1 if limit >= entry else -1,
        entry=entry,
        limit=limit,
        runs_on=False,
        found=stage is Stage.OUT,
    )


def stretch_of(world: World, section: str) -> Stretch:
    layout = world.stored_section(section).layout
    pieces, spans, start = world.sections(layout.stretch or (section,)), {}, 0
    for piece in pieces:
        length = max(round(1000 * abs(piece.layout.km_to - piece.layout.km_from)), 2)
        spans[piece.code], start = Span(start + 1, start + length - 1), start + length
    return Stretch(pieces, spans, joined=len(world.joined_with(section)) > 1)


def is_block_post(layout: Layout, place: str) -> bool:
    return layout.has(place) and layout.place(place).kind is PlaceKind.BLOCK_POST


def _number(passage: Passage) -> int:
    return digits(passage.renumbered or passage.train)


def _helped(line: Line, helper: Passage) -> int | None:
    """Wagons may be asked for under the number that their train had before a block post."""
    if not (helper.helps and helper.works_to):
        return None
    named = (_number(each) for each in line.passages if each.stops and each.is_named(helper.helps))
    return next(named, digits(helper.helps))


def _stage(passage: Passage) -> Stage:
    if passage.state is LineState.OCCUPIED:
        return Stage.OUT
    return Stage.PERMITTED if passage.live_permits else Stage.AGREED


def _authority(section: Section, track: int, passage: Passage) -> Authority:
    rules = WORKINGS[section.working(track)]
    if passage.works_to:
        return Authority.WORKS
    if passage.shunting or not rules.following:
        return Authority.WHOLE_LINE
    if rules.judge is Judge.FAILURE:
        return Authority.TIME
    on_warrant = any(permit.form is Form.DU_50 for permit in passage.permits)
    return Authority.WHOLE_LINE if on_warrant else Authority.SIGNALS
