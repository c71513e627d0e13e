"""The steps that move trains, as far as the picture lets them move; and total failure."""

from dataclasses import replace
from functools import cache
from itertools import product

from journals.rules import commands as c
from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.passages import Kind
from tests.safety import steps
from tests.safety.judge import SIGNALS_SEPARATE, TIME_SEPARATES
from tests.safety.picture import CONSENT, ORDER
from tests.safety.plan import SURNAMES, Trip
from tests.safety.steps import REASON, Step

REPORTS = {
    c.Move.DEPARTURE: Kind.DEPARTED,
    c.Move.ARRIVAL: Kind.ARRIVED,
    c.Move.RETURN: Kind.RETURNED,
    c.Move.BANKER_RETURN: Kind.BANKER_RETURNED,
}


@cache
def entries(scenario, trip, event, working, **fields):
    """How the movement gets into the journal: our own entry, a report, or a telephonogram."""
    leaves = event in (c.Move.DEPARTURE, c.Move.SHUNTING)
    place = trip.destination if event is c.Move.ARRIVAL else trip.origin
    others = [code for code in (trip.origin, *steps.parties(scenario, trip)) if code != place]
    if event is c.Move.DEPARTURE:
        fields |= {"run": trip.run, **steps.siding_fields(scenario, trip)}
    if place in scenario.paper and working == "telephone" and not (trip.stop or trip.shunting):
        if {"complete", "clears"} & fields.keys():
            return []
        return [steps.about(scenario, trip, REPORTS[event], place, to, **fields) for to in others]
    fields |= {"to_section" if leaves else "from_section": trip.section}
    if place in scenario.paper:
        fields |= {"station": others[0], "reported_from": place}
        fields |= {"works_to": trip.stop, "helps": trip.helps} if leaves else {}
    else:
        fields |= {"station": place, "station_track": "3"}
    if working == "electric_staff":
        fields["staff_number"] = "7"
    if event is c.Move.SHUNTING and trip.destination in scenario.paper:
        fields["agreed_with"] = SURNAMES[trip.destination]
    return [c.RecordMovement(event=event, train=trip.train, track=trip.track, **fields)]


def _recorded(scenario, picture, trip, name, commands, then, *, leaves=False):
    """The entry as it should be, with a reason to get it past a refusal, and made in error."""
    words, name = scenario.alphabet, f"{trip.name} {name}"
    for command in commands:
        step = Step(name, command, then, leaves=trip if leaves else None)
        yield step
        if picture.troubles >= scenario.troubles:
            continue
        if "irregular" in words:
            irregular = replace(command, irregular=REASON)
            yield Step(f"irregular {name}", irregular, then, trouble=True)
        if "mistake" in words and then and not picture.mistake:
            yield replace(step, name=f"mistaken {name}", trouble=True, mistaken=trip)
        if "draft" in words and leaves and isinstance(command, c.WriteTelephonogram):
            draft = replace(command, draft=True)
            yield replace(step, name=f"draft {name}", command=draft, trouble=True)


def _departures(scenario, picture, trip, working, now):
    at_post = any(b.at_post and b.trip.train == trip.train for b in picture.bodies)
    from_post = scenario.post and trip.origin == "B"
    if not (at_post if from_post else not picture.is_out(trip.train)):
        return
    if trip.stop and not (picture.papers_of(trip) or trip.origin in scenario.paper):
        return
    if working == "written_notices" and (from_post or trip.origin in scenario.paper):
        return
    event = c.Move.SHUNTING if trip.shunting else c.Move.DEPARTURE
    commands = entries(scenario, trip, event, working)
    leave = lambda p: p.left(trip)  # noqa: E731
    yield from _recorded(scenario, picture, trip, "leaves", commands, leave, leaves=True)
    if "radio" in scenario.alphabet and trip.origin not in scenario.paper and not trip.shunting:
        mark = c.Mark(kind=c.MarkKind.RADIO_ORDER, order_number=1, time=now, signal="Н")
        name = f"{trip.name} leaves by radio"
        yield Step(name, replace(commands[0], mark=mark), leave, leaves=trip)


def _came_in(scenario, body):
    def then(picture):
        trip = body.trip
        if scenario.post and trip.destination == "B" and "B" not in scenario.paper:
            return picture.changed(body, at_post=True, stalled=False)
        picture = picture.without(body)
        if body.notice == "А" and trip.destination in scenario.paper:
            return replace(picture, their_turn=True)
        return replace(picture, unread=trip.train) if body.unseen else picture

    return then


def _arrivals(scenario, picture, body, working):
    trip, words = body.trip, scenario.alphabet
    if trip.run.to_km or trip.shunting or body.at_post or not picture.can_go_on(body):
        return
    arrive = _came_in(scenario, body)
    if trip.destination in scenario.paper and "silent" in words:
        yield Step(f"{trip.train} arrives unreported", then=arrive)
    commands = entries(scenario, trip, c.Move.ARRIVAL, working)
    yield from _recorded(scenario, picture, trip, "arrives", commands, arrive)
    if "split" in words and trip.stalls_at and not body.stalled:
        commands = entries(scenario, trip, c.Move.ARRIVAL, working, complete=False)
        split = lambda p: p.changed(body, part="rest")  # noqa: E731
        yield from _recorded(scenario, picture, trip, "arrives in part", commands, split)


def _towing(scenario, picture, body, working):
    trip = body.trip
    towed = next((b for b in picture.bodies if b.stalled and b.trip.train == trip.helps), None)
    if towed is None or (picture.mistake and picture.mistake.trip is towed.trip):
        return
    for event, can in ((c.Move.RETURN, picture.can_go_back), (c.Move.ARRIVAL, picture.can_go_on)):
        if can(body, towed):
            commands = entries(scenario, trip, event, working, clears=trip.helps)
            got_through = (event is c.Move.ARRIVAL) == (trip.odd == towed.trip.odd)
            delivers = got_through and towed.part == "train"
            end = _came_in(scenario, towed) if delivers else lambda p: p.without(towed)
            name, then = f"{event} with {trip.helps}", lambda p, end=end: end(p.without(body))
            yield from _recorded(scenario, picture, trip, name, commands, then)


def _on_the_line(scenario, picture, body, working):
    trip, gone = body.trip, lambda p: p.without(body)
    if trip.stalls_at and body.part != "banker" and not (body.stalled or body.at_post):
        station = trip.destination if trip.origin in scenario.paper else trip.origin
        where = {"section": trip.section, "track": trip.track, "spot": trip.stalls_at}
        command = c.RequestHelp(station=station, train=trip.train, **where)
        yield Step(f"{trip.train} stalls", command, lambda p: p.changed(body, stalled=True))
    if body.part == "banker" and picture.can_go_back(body):
        commands = entries(scenario, trip, c.Move.BANKER_RETURN, working)
        yield from _recorded(scenario, picture, trip, "banker returns", commands, gone)
    if body.part != "train":
        return
    if scenario.post and working == "written_notices":
        yield from _past_the_post(scenario, picture, body, working)
        return
    yield from _arrivals(scenario, picture, body, working)
    yield from _towing(scenario, picture, body, working)
    opposed = any(b.trip.track == trip.track and b.trip.odd != trip.odd for b in picture.bodies)
    meant = trip.run.to_km or trip.stop or trip.shunting or opposed
    if (meant or "return" in scenario.alphabet) and picture.can_go_back(body) and not body.unseen:
        commands = entries(scenario, trip, c.Move.RETURN, working)
        yield from _recorded(scenario, picture, trip, "returns", commands, gone)


@cache
def _last_leg(trip):
    origin, end, section = ("B", "C", "BC") if trip.odd else ("B", "A", "AB")
    return Trip(trip.train, origin, end, section=section)


def _past_the_post(scenario, picture, body, working):
    """In total failure the post takes no part, and the train runs on to the far station."""
    leg = _last_leg(body.trip)
    ahead = [b for b in picture.bodies if b.trip.section == leg.section != body.trip.section]
    if picture.can_go_on(body) and not any(b.part == "train" for b in ahead):
        commands = entries(scenario, leg, c.Move.ARRIVAL, working)
        # A consent that the post got for this train has served too.
        served = lambda paper: (paper.trip.train, paper.trip.section) == (leg.train, leg.section)  # noqa: E731
        arrive = lambda p: p.without(body).discard(served)  # noqa: E731
        yield from _recorded(scenario, picture, leg, "arrives", commands, arrive)


def _reports_again(scenario, picture, trip, working):
    """An arrival of a train that is not out: a slip, a belated report, or one to a third party."""
    words = scenario.alphabet
    belated = trip.destination in scenario.paper and ("silent" in words or scenario.siding)
    # In total failure an arrival is believed, since it may be the first news of the train.
    if ("slip" in words and working not in TIME_SEPARATES) or belated:
        commands = entries(scenario, trip, c.Move.ARRIVAL, working)
        yield from _recorded(scenario, picture, trip, "is said to arrive", commands, None)


def of_trip(scenario, picture, trip, working, now):
    if picture.mistake and trip.train in picture.mistake.trains:
        return
    yield from _departures(scenario, picture, trip, working, now)
    for body in picture.bodies:
        if body.trip is trip:
            yield from _on_the_line(scenario, picture, body, working)
    if not any(body.trip.train == trip.train for body in picture.bodies):
        yield from _reports_again(scenario, picture, trip, working)


def take_backs(scenario, mistake):
    movement, trip = mistake.movement, mistake.trip
    which = {"station": movement.station, "movement": movement}
    yield Step(
        "take back", c.TakeBackMovement(**which, brought_in=mistake.brought_in, reason=REASON)
    )
    other = trip.destination if movement.station == trip.origin else trip.origin
    witness = {"confirmed_by": SURNAMES[other]} if other in scenario.paper else {"station": other}
    yield Step("confirm the take-back", c.ConfirmTakeBack(**which | witness))


@cache
def history(scenario, now):
    """Yesterday's run of the first train, under the same number, entered after today's."""
    trips = [each for each in scenario.trips if each.train == scenario.trips[0].train]
    commands = []
    # A request makes it a run by telephone, whatever the working is today.
    for trip, working in product(trips, (scenario.signalling, "telephone")):
        papers = steps.telephonograms(scenario, trip) + steps.blanks(scenario, trip, working, now)
        commands += [(step.name, step.command) for step in papers if not step.trouble]
        for event in (c.Move.DEPARTURE, c.Move.ARRIVAL):
            name = f"{event} {trip.name}"
            commands += [(name, each) for each in entries(scenario, trip, event, working)]
    return [
        Step(f"yesterday's {name}", each, late=True, yesterday=True)
        for name, each in dict.fromkeys(commands)
    ]


def _given_back(trip):
    """On both sides of a block post, since the line is now one."""
    its = lambda other: (other.train, other.track) == (trip.train, trip.track)  # noqa: E731
    return lambda p: p.discard(lambda each: its(each.trip) and each.form in (CONSENT, ORDER))


def _paper_neighbour(scenario, picture, ours, where):
    """It sends a train when a notice of ours has reached it, and nobody can tell us."""
    if picture.courier:
        delivered = lambda p: replace(p, courier="", their_turn=True)  # noqa: E731
        yield Step("«В» is delivered", then=delivered)
    incoming = {"incoming": steps.heard(scenario.paper), **where}
    if picture.unread:
        notice = c.ReceiveNotice(kind=NoticeKind.EXPECT_TRAIN, train=picture.unread, **incoming)
        yield Step(f"{ours} enters «А»", notice, lambda p: replace(p, unread=""))
    clear = not any(b.trip.track == 1 for b in picture.bodies)
    for trip in scenario.trips if clear and not picture.unread else ():
        agreed = any(paper.form == CONSENT for paper in picture.papers_of(trip))
        theirs = trip.origin in scenario.paper and trip.track == 1 and trip.is_plain
        if theirs and (picture.their_turn or agreed):
            send = lambda p, t=trip: replace(p.left(t, unseen=True), their_turn=False)  # noqa: E731
            yield Step(f"{trip.train} leaves unseen", then=send)
    if picture.their_turn:
        notice = c.ReceiveNotice(kind=NoticeKind.SEND_YOURS, **incoming)
        yield Step(f"{ours} receives «В»", notice, lambda p: replace(p, their_turn=False))


def _by_notices(scenario, picture, world, station, section):
    where = {"station": station, "section": section}
    failure = world.section(section).lines[0].failure
    on_its_way = failure.notice_on_its_way
    yield Step(f"{station} issues «В»", c.IssuePermit(form=Form.DU_55, **where))
    if scenario.signalling in SIGNALS_SEPARATE:
        inspection = c.RecordInspection(**where, method="пешком", inspected_by="Иванов")
        yield Step(f"{station} inspects", inspection)
    within_reach = picture.courier if scenario.paper else on_its_way and failure.right != station
    if within_reach and on_its_way and "annul" in scenario.alphabet:
        yield Step(
            f"{station} annuls «В»", steps.annulment(station, section, on_its_way, Form.DU_55)
        )
    if scenario.paper:
        yield from _paper_neighbour(scenario, picture, station, where)
    elif on_its_way:
        yield Step(f"{station} receives «В»", c.ReceiveNotice(kind=NoticeKind.SEND_YOURS, **where))


def total_failure(scenario, picture, world):
    ours = [code for code in scenario.ends if code not in scenario.paper]
    section_of = {code: "BC" if code == "C" else "AB" for code in ours}
    where = {"station": ours[0], "section": section_of[ours[0]]}
    section = world.section("AB")
    if not all(line.failure for line in section.lines):
        yield Step("outage", c.DeclareOutage(**where))
        return
    for trip in dict.fromkeys(p.trip for p in picture.papers if p.form in (CONSENT, ORDER)):
        command = c.ReceiveNotice(kind=None, train=trip.train, track=trip.track, **where)
        yield Step(f"{trip.train} will not run", command, _given_back(trip))
    for station in ours if section.working(1) == "written_notices" else ():
        yield from _by_notices(scenario, picture, world, station, section_of[station])
