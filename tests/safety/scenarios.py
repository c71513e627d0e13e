"""The small worlds that are explored: QUICK with every test run, DEEP by command."""

from dataclasses import replace

from journals.rules.layout import SIGNALLINGS, Working
from journals.rules.passages import Run, Spot
from tests.safety.plan import Scenario, Trip

AUTO, CAB = Working.AUTOMATIC_BLOCK, Working.CAB_SIGNALLING
SEMI, STAFF = Working.SEMI_AUTOMATIC_BLOCK, Working.ELECTRIC_STAFF

ODD, NEXT, EVEN = Trip("2001", "A", "B"), Trip("2003", "A", "B"), Trip("2002", "B", "A")
RIGHT = Trip("2002", "B", "A", track=2)
BANKED = replace(ODD, run=Run(banker_km=105))
OUT_AND_BACK = Trip("8102", "B", "A", run=Run(to_km=110))
SHUNTER = Trip("4201", "A", "B", shunting=True)
LEADER = replace(ODD, follower="2003")
FAILING = replace(ODD, stalls_at=Spot(107, 1))
FROM_BEHIND = Trip("4301", "A", "B", stop=Spot(107, 1), helps="2001")
FROM_AHEAD = Trip("4302", "B", "A", stop=Spot(107, 1), helps="2001")
WORKERS = (
    Trip("8101", "A", "B", stop=Spot(108, 1)),
    Trip("8103", "A", "B", stop=Spot(104, 1)),
    Trip("8102", "B", "A", stop=Spot(108, 5)),
)
WORKER_ON_II = Trip("8102", "B", "A", track=2, stop=Spot(108, 5))
ODD_ON, NEXT_ON = Trip("2001", "B", "C", section="BC"), Trip("2003", "B", "C", section="BC")
EVEN_UP = Trip("2002", "C", "B", section="BC")
PAST_POST = (ODD, ODD_ON, EVEN_UP, EVEN)
TO_SIDING, FROM_SIDING = Trip("3401", "A", "C"), Trip("3402", "C", "A")

TWO, THREE = (ODD, EVEN), (ODD, NEXT, EVEN)
DOUBLE = (ODD, NEXT, RIGHT, EVEN)
S = Scenario

HELPED = (FAILING, NEXT, FROM_BEHIND, FROM_AHEAD)
PAIR = (LEADER, NEXT, EVEN)
BANKED_PAST_POST = (BANKED, ODD_ON, EVEN_UP, EVEN)
SIDING = (TO_SIDING, FROM_SIDING)

QUICK = (
    S("telephone", THREE, "cancel annul joined"),
    S("telephone-interleaved", TWO, "", at_once=0),
    S("telephone-paper", TWO, "cancel annul joined return", paper="B", at_once=1),
    S("telephone-drafts", TWO, "draft", paper="B"),
    S("telephone-irregular", TWO, "irregular slip cancel", paper="B"),
    S("telephone-mistakes", TWO, "mistake annul cancel", paper="B"),
    S("telephone-history", TWO, "history", paper="B"),
    S("telephone-banker", (BANKED, OUT_AND_BACK, SHUNTER), "annul"),
    S("telephone-interval", (LEADER, NEXT), "interval cancel annul", paper="B"),
    S("telephone-double", (ODD, EVEN), "wrong close annul cancel", tracks=2, paper="B"),
    S("automatic", THREE, "blanks radio clear revoke annul return", AUTO),
    S("automatic-key-staff", (BANKED, NEXT, OUT_AND_BACK), "blanks clear revoke annul", AUTO),
    S("automatic-double", DOUBLE, "silent irregular", AUTO, 2, two_way=True, paper="B"),
    S("automatic-working", TWO, "working revoke", AUTO),
    S("cab", THREE, "blanks annul mistake", CAB),
    S("semi-automatic", THREE, "blanks annul irregular slip mistake", SEMI),
    S("semi-automatic-switch", TWO, "switch", SEMI, paper="B", at_once=1),
    S("staff", (BANKED, NEXT, EVEN), "return mistake", STAFF),
    S("help", HELPED, "close split annul", AUTO, paper="B"),
    S("work-trains", WORKERS, "close annul", SEMI),
    S("failure", TWO, "outage annul return", SEMI),
    S("failure-paper", THREE, "outage silent return", SEMI, paper="B"),
    S("failure-double", (ODD, NEXT, RIGHT), "outage annul", AUTO, 2, paper="B"),
    S("post", (*PAST_POST, NEXT, NEXT_ON), "mistake", SEMI, post=True),
    S("post-failure", (BANKED, ODD_ON), "outage", SEMI, post=True),
    S("siding", SIDING, siding=True, paper="B"),
)

DEEP = (
    S("deep-telephone", THREE, "cancel annul joined", at_once=0),
    S("deep-telephone-paper", THREE, "cancel annul joined return", paper="B", at_once=0),
    S("deep-drafts", TWO, "draft annul cancel", at_once=1),
    S("deep-irregular", THREE, "irregular slip cancel annul", paper="B", troubles=2),
    S("deep-mistakes", TWO, "mistake annul cancel joined", at_once=1),
    S("deep-history", TWO, "history cancel annul"),
    S("deep-history-orders", TWO, "history working", SEMI, paper="B"),
    S("deep-banker", (BANKED, OUT_AND_BACK, SHUNTER), "annul cancel mistake return"),
    S("deep-interval", PAIR, "interval cancel annul return revoke"),
    S("deep-interval-mistakes", (LEADER, NEXT), "interval cancel annul mistake", paper="B"),
    S("deep-double", (ODD, RIGHT, EVEN), "wrong close annul cancel revoke", tracks=2),
    S("deep-double-working", (ODD, NEXT, EVEN), "working single cancel annul", AUTO, 2),
    S("deep-automatic", THREE, "blanks radio clear revoke annul mistake irregular", AUTO),
    S("deep-behind-work-trains", (WORKER_ON_II, RIGHT), "close behind annul revoke", AUTO, 2),
    S("deep-cab", DOUBLE, "blanks clear revoke annul", CAB, 2),
    S("deep-switch", TWO, "switch working revoke", STAFF, at_once=1),
    S("deep-help", HELPED, "close split annul return mistake", AUTO),
    S("deep-help-telephone", (FAILING, FROM_AHEAD, EVEN), "close split annul cancel"),
    S("deep-work-trains", WORKERS, "close annul revoke mistake", SEMI, paper="B"),
    S("deep-failure", THREE, "outage annul return", SEMI),
    S("deep-failure-telephone", TWO, "outage annul switch", at_once=1),
    S("deep-failure-paper", THREE, "outage annul silent return", AUTO, paper="B"),
    S("deep-failure-mistakes", TWO, "outage annul mistake irregular", SEMI),
    S("deep-failure-late", TWO, "outage annul late", SEMI),
    S("deep-failure-double", (ODD, RIGHT, EVEN), "outage annul close", SEMI, 2),
    S("deep-failure-help", (FAILING, FROM_AHEAD, EVEN), "outage annul split", SEMI),
    S("deep-failure-help-paper", (FAILING, FROM_BEHIND, EVEN), "outage annul", SEMI, paper="B"),
    S("deep-post", PAST_POST, "cancel annul return", post=True),
    S("deep-post-history", (ODD, ODD_ON), "history", SEMI, post=True),
    S("deep-post-failure", BANKED_PAST_POST, "outage annul blanks", SEMI, post=True),
    S("deep-post-failure-telephone", (ODD, ODD_ON), "outage annul", post=True, at_once=1),
    S("deep-siding", (*SIDING, EVEN), "cancel", siding=True),
)

_ANYTHING = (
    "cancel annul return joined switch close working wrong clear interval revoke blanks radio "
    "outage split draft irregular mistake slip late"
)
_MIXED = (replace(LEADER, stalls_at=Spot(107, 1)), NEXT, EVEN, OUT_AND_BACK, FROM_AHEAD)
_MIXED += (Trip("2005", "A", "B", run=Run(banker_km=105)),)

# Everything at once: too large to exhaust, so these are walked at random.
MIXED = tuple(
    S(
        f"mixed-{signalling}-{tracks}{'-paper' * len(paper)}",
        _MIXED + (Trip("2004", "B", "A", track=2),) * (tracks - 1),
        _ANYTHING,
        signalling,
        tracks,
        paper=paper,
        at_once=1,
    )
    for signalling in SIGNALLINGS
    for tracks in (1, 2)
    for paper in ("", "B")
)
