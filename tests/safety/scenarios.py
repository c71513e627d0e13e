"""The small worlds that are exhausted: QUICK with every test run, DEEP by command."""

from dataclasses import replace

from journals.rules.layout import Working
from tests.safety.railway import Railway, Trip
from tests.safety.state import Scenario

PHONE, AUTO, CAB = Working.TELEPHONE, Working.AUTOMATIC_BLOCK, Working.CAB_SIGNALLING
SEMI, STAFF = Working.SEMI_AUTOMATIC_BLOCK, Working.ELECTRIC_STAFF
R, S = Railway, Scenario

ODD, NEXT, EVEN = Trip("2001", "A", "B"), Trip("2003", "A", "B"), Trip("2002", "B", "A")
RIGHT, ODD_ON_II = replace(EVEN, track=2), replace(ODD, track=2)
FROM_C = Trip("2002", "C", "B")
BANKED = replace(ODD, banker=105)
OUT_AND_BACK = Trip("8102", "B", "A", turn=110)
BEYOND_THE_POST = Trip("8201", "A", "B", turn=122)
SHUNTER = Trip("4201", "A", "B", shunting=True)
LEADER = replace(ODD, follower="2003")
FAILING, FAILING_TWICE = replace(ODD, stalls=(107.1,)), replace(ODD, stalls=(107.1, 112.1))
FROM_BEHIND = Trip("4301", "A", "B", stop=107.1, helps="2001")
FROM_AHEAD = Trip("4302", "B", "A", stop=107.1, helps="2001")
WORKERS = (
    Trip("8101", "A", "B", stop=108.1),
    Trip("8103", "A", "B", stop=104.1),
    Trip("8102", "B", "A", stop=108.5),
)
SIDING = (Trip("3401", "A", "P"), Trip("3402", "P", "A"))
SIDING_WORKERS = (Trip("8104", "P", "A", stop=103.1), Trip("8102", "B", "A", stop=105.1))

TWO, THREE, PAIR = (ODD, EVEN), (ODD, NEXT, EVEN), (LEADER, NEXT)
HELPED = (FAILING, NEXT, FROM_BEHIND, FROM_AHEAD)
PAST_POST = (ODD, FROM_C)

QUICK = (
    S("telephone", R(), THREE, "cancel annul joined absurd"),
    S("telephone-interleaved", R(), (ODD,), "cancel", at_once=0),
    S("telephone-paper", R(paper="B"), TWO, "cancel annul joined return", at_once=1),
    S("telephone-unstaffed", R(unstaffed="B"), TWO, "cancel annul"),
    S("telephone-drafts", R(paper="B"), (ODD, replace(ODD, turn=105)), "draft cancel"),
    S("telephone-irregular", R(paper="B"), TWO, "irregular slip cancel"),
    S("telephone-taken-back", R(paper="B"), TWO, "back annul cancel", memory=2),
    S("telephone-banker", R(), (BANKED, OUT_AND_BACK, SHUNTER), "annul"),
    S("telephone-interval", R(paper="B"), PAIR, "interval cancel annul revoke phoned"),
    S("telephone-wrong-line", R(tracks=2, paper="B"), TWO, "wrong annul cancel revoke"),
    S("automatic", R(AUTO), THREE, "blanks radio clear revoke annul return absurd"),
    S("automatic-key-staff", R(AUTO), (BANKED, NEXT, OUT_AND_BACK), "blanks"),
    S("automatic-amended", R(AUTO, 2, paper="B"), (ODD, NEXT), "back correct slip"),
    S(
        "automatic-checked",
        R(AUTO, 2, True, paper="B", checked=True),
        (ODD, NEXT),
        "blanks radio clear revoke",
    ),
    S("automatic-working", R(AUTO), TWO, "working revoke"),
    S("cab", R(CAB), THREE, "blanks annul"),
    S(
        "three-tracks",
        R(AUTO, 3, True),
        (ODD, replace(ODD, track=3), replace(EVEN, track=3)),
        "absurd",
    ),
    S("semi-automatic", R(SEMI), TWO, "blanks annul irregular slip back", memory=2),
    S("semi-automatic-switch", R(SEMI), (ODD,), "switch"),
    S("staff", R(STAFF), (BANKED, NEXT, EVEN), "return"),
    S("help", R(AUTO, paper="B"), HELPED, "close split annul"),
    S(
        "help-banker",
        R(SEMI),
        (replace(BANKED, stalls=(103.1,)), replace(FROM_BEHIND, stop=103.1)),
        "close annul undetached",
    ),
    S("stops", R(AUTO, falling=True), (FAILING_TWICE, FROM_AHEAD), "close annul"),
    S("work-trains", R(SEMI), WORKERS, "close annul"),
    S("work-trains-ahead", R(AUTO, paper="B"), (ODD, EVEN, WORKERS[0]), "ahead close annul revoke"),
    S("closures", R(SEMI), (), "close phoned day late"),
    S("obstruction", R(SEMI), (ODD, WORKERS[2]), "obstruct blanks close annul"),
    S("obstruction-post", R(SEMI, middle="post"), (ODD,), "obstruct"),
    S("shunting", R(SEMI), (SHUNTER, ODD, EVEN), "warrant annul revoke"),
    S("staff-interval", R(STAFF), (*PAIR, EVEN), "interval revoke"),
    S("no-communication", R(AUTO, 2, True), (ODD, NEXT, ODD_ON_II), "outage silent annul"),
    S("failure", R(SEMI), TWO, "outage annul"),
    S("failure-paper", R(SEMI, paper="B"), TWO, "outage"),
    S("failure-double", R(AUTO, 2, paper="B"), (ODD, NEXT), "outage annul"),
    S("pass", R(SEMI, middle="station"), PAST_POST, "pass"),
    S("post", R(SEMI, middle="post"), (*PAST_POST, NEXT), "pass return"),
    S("post-paper", R(SEMI, middle="post", paper="B"), (ODD, BEYOND_THE_POST)),
    S("post-renumbered", R(SEMI, middle="post"), (BANKED, NEXT), "renumber undetached"),
    S("namesakes", R(AUTO), (ODD, replace(ODD, train="2001²")), "return"),
    S("agreed", R(SEMI), TWO, "blanks annul agree"),
    S("siding-signals", R(AUTO, 2, siding=True, paper="B"), (ODD, Trip("3401", "P", "B"))),
    S("siding-work", R(SEMI, siding=True), SIDING_WORKERS, "close annul"),
    S("set-up", R(AUTO, 2), (RIGHT,), "correct back", 2, set_ups=(R(AUTO), R(SEMI, 2))),
    S("down", R(SEMI), TWO, "down unwritten", 2),
    S("entered-late", R(SEMI), TWO, "unwritten blanks annul"),
    S("notebook", R(paper="B"), TWO, "notebook annul cancel"),
    S("notebook-failure", R(SEMI, paper="B"), (ODD,), "notebook outage annul"),
    S("cut-off", R(), TWO, "cut annul cancel"),
    S("backup", R(SEMI), TWO, "backup unwritten", 2),
)

DEEP = (
    S("deep-interleaved", R(), TWO, at_once=0),
    S("deep-notebook", R(), TWO, "notebook annul cancel"),
    S("deep-notebook-block", R(AUTO), THREE, "notebook blanks clear annul revoke"),
    S("deep-notebook-failure", R(SEMI), TWO, "notebook outage annul return"),
    S("deep-notebook-failure-paper", R(SEMI, paper="B"), TWO, "notebook outage annul"),
    S("deep-cut-off", R(), (EVEN,), "cut annul cancel", at_once=0),
    S("deep-cut-off-block", R(SEMI), TWO, "cut blanks annul back", 2, memory=2),
    S("deep-operator", R(paper="B"), (ODD,), "shifts cancel annul"),
    S("deep-late", R(paper="B"), (ODD,), "late cancel annul"),
    S("deep-corrected", R(AUTO, paper="B"), (ODD, NEXT), "back correct return", 2, memory=2),
    S(
        "deep-interval-corrected",
        R(paper="B"),
        PAIR,
        "interval revoke annul cancel correct",
        memory=1,
    ),
    S("deep-stops", R(AUTO), (FAILING, FROM_AHEAD), "close annul back", memory=2),
    S("deep-stops-late", R(AUTO), (FAILING_TWICE, FROM_AHEAD), "close annul unwritten"),
    S("deep-closures", R(SEMI, 2), (), "close phoned day late"),
    S("deep-failure", R(SEMI), TWO, "outage annul return"),
    S("deep-failure-paper", R(SEMI, paper="B"), THREE, "outage return"),
    S("deep-failure-amended", R(SEMI), (ODD,), "outage annul return back", memory=2),
    S("deep-post-failure", R(SEMI, middle="post"), (BANKED,), "outage annul"),
    S("deep-post-telephone", R(middle="post", paper="B"), (BEYOND_THE_POST,), "annul cancel"),
    S("deep-siding", R(siding=True, paper="B"), SIDING),
    S(
        "deep-four-tracks",
        R(AUTO, 4, True),
        (ODD, *(replace(t, track=4) for t in TWO)),
        "return",
    ),
)
