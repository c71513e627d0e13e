"""Worlds drawn at random: any railway, a few trains, and most kinds of step at once."""

from dataclasses import replace
from datetime import timedelta
from functools import cache

from journals.rules.layout import SIGNALLINGS, Working
from tests.safety.numbers import NAMESAKE
from tests.safety.railway import Railway, Trip, legs
from tests.safety.state import Scenario

ALWAYS = "cancel annul revoke close"  # a way out may need these
SOMETIMES = (
    "return joined switch working single wrong clear interval behind phoned blanks radio pass "
    "outage split absurd shifts minutes draft irregular back correct slip unwritten late history "
    "backup down day agree undetached renumber obstruct warrant silent"
)
# With these the judge could not tell which of two trains under one number was meant.
BY_NUMBER_ALONE = ("draft", "shifts", "unwritten", "slip", "history", "interval", "renumber")
TROUBLES = 6
MEMORY = 12
STALLS = (104.1, 107.1, 112.1)


@cache
def _casts(track, far):
    """Trains that belong together, on one track. `far` is where even trains start."""
    odd, even = str(2001 + 10 * track), str(2002 + 10 * track)
    beyond = 15 * (far == "C")
    up = lambda train, **more: Trip(str(train), "A", "B", track, **more)  # noqa: E731
    down = lambda train, **more: Trip(str(train), far, "A" if far == "B" else "B", track, **more)  # noqa: E731
    n = 10 * track
    plain = (up(odd, follower=str(2003 + n), stalls=STALLS), up(2003 + n, stalls=STALLS[:1]))
    helpers = (
        up(4301 + n, stop=STALLS[1], helps=odd),
        up(4303 + n, stop=STALLS[0], helps=odd),
        Trip(str(4302 + n), "B", "A", track, stop=STALLS[1], helps=odd),
    )
    return (
        plain,
        (down(even, stalls=(110.1 + beyond,)), down(2004 + n)),
        (plain[0], *helpers),
        (
            up(2005 + n, banker=105, stalls=(103.1, 107.1)),
            up(4305 + n, stop=103.1, helps=str(2005 + n)),
            up(4307 + n, stop=107.1, helps=str(2005 + n)),
        ),
        (up(8201 + n, turn=105), up(8201 + n)),
        (down(8202 + n, turn=110 + beyond), up(4201 + n, shunting=True)),
        (up(8101 + n, stop=108.1), up(8103 + n, stop=104.5), down(8102 + n, stop=108.5 + beyond)),
        (up(8203 + n, turn=122), down(8104 + n, stop=102.1 + beyond)),
        (Trip(str(3401 + n), "A", "P", track), Trip(str(3402 + n), "P", "A", track)),
        (Trip(str(3403 + n), "P", "B", track), Trip(str(8106 + n), "P", "A", track, stop=103.1)),
        (plain[0], up(odd + NAMESAKE)),
        (down(8108 + n, stop=105.1 + beyond),),
        (up(2011), down(2012))[: 2 * (track > 1)],  # the first track's trains, on this one
    )


def _railway(chance):
    middle, siding = chance.choice(("", "", "", "station", "post", "post")), chance.random() < 0.25
    places = "AB" + "C" * bool(middle) + "P" * siding
    outside = chance.choice(("", "", "", "B", "B", *places))
    unstaffed = chance.random() < 0.25 and outside != "P" and (outside, middle) != ("B", "post")
    return Railway(
        signalling=chance.choice((*SIGNALLINGS, Working.TELEPHONE, Working.AUTOMATIC_BLOCK)),
        tracks=chance.choice((1, 1, 1, 2, 2, 3, 4)),
        two_way=chance.random() < 0.3,
        middle=middle,
        siding=siding,
        paper="" if unstaffed else outside,
        unstaffed=outside if unstaffed else "",
        falling=chance.random() < 0.3,
    )


def _set_ups(chance, railway):
    other = {"station": "post", "post": "station", "": ""}[railway.middle]
    changes = (
        {"tracks": railway.tracks - 1 or 2},
        {"signalling": chance.choice(SIGNALLINGS)},
        {"middle": "" if not other else railway.middle if railway.unstaffed else other},
        {"falling": not railway.falling},
        {"paper": "" if railway.outside else "B", "unstaffed": ""},
    )
    return tuple(replace(railway, **change) for change in chance.sample(changes, 2))


def mixed(chance, railway=None):
    railway = railway or _railway(chance)
    far, trips = "C" if railway.middle else "B", ()
    tracks = chance.sample(range(1, railway.tracks + 1), chance.randint(1, min(railway.tracks, 2)))
    while len(legs(railway, trips)) < 4:
        track = chance.choice(tracks)
        casts = _casts(track, far)
        trips = tuple(dict.fromkeys(trips + chance.choice(casts + casts[:2] * 2)))
        if railway.post and "B" in railway.outside:
            trips = tuple(trip for trip in trips if NAMESAKE not in trip.train)
    share = chance.choice((0.2, 0.4, 0.7))
    words = [word for word in SOMETIMES.split() if chance.random() < share]
    set_ups = _set_ups(chance, railway) if chance.random() < 0.15 else ()
    if any(NAMESAKE in trip.train for trip in trips):
        words = [word for word in words if word not in BY_NUMBER_ALONE]
        set_ups = tuple(each for each in set_ups if not (each.post and "B" in each.outside))
    return Scenario(
        "mixed",
        railway,
        trips,
        " ".join((ALWAYS, *words)),
        troubles=TROUBLES,
        memory=MEMORY,
        at_once=chance.choice((0, 1, 2, 2)),
        set_ups=set_ups,
        start=Scenario.start + timedelta(hours=chance.choice((0, 20))),
    )
