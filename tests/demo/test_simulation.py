"""The prepared day and the simulated staff, in process and on a clock that the test moves."""

from dataclasses import replace
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from django.utils import timezone

from journals.demo import checklist, dispatcher, line, simulator, timetable
from journals.demo.line import DISPATCHER, EAST, HOME, LESSON, OFFICER, PINE, QUARRY, WEST
from journals.demo.progress import progress
from journals.demo.railway import Railway
from journals.demo.stories import STORIES
from journals.demo.traffic import Departure
from journals.ledger.models import Entry, LineChange, RefusedCommand
from journals.ledger.write import execute
from journals.movements import journal
from journals.movements.models import Correction, ExpectedTrain, JournalNote, Movement
from journals.movements.queries import as_recorded
from journals.network.models import Station, User
from journals.permits.models import Permit
from journals.rules import commands as c
from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.layout import SIGNALLINGS, Working
from journals.rules.lines import OrderKind
from journals.rules.passages import Kind
from journals.rules.refusals import Refusal
from journals.rules.station_tracks import states

pytestmark = pytest.mark.django_db


def prepare():
    printed = StringIO()
    call_command("demo_prepare", "http://127.0.0.1:8000", stdout=printed)
    return printed.getvalue()


class Demo:
    def __init__(self, monkeypatch):
        prepare()
        self.now = timezone.now() + timedelta(seconds=1)
        monkeypatch.setattr(timezone, "now", lambda: self.now)

    @property
    def world(self):
        return Railway(self.now).world

    def wait(self, seconds=1, times=1):
        for _ in range(times):
            self.now += timedelta(seconds=seconds)
            while simulator.look_round(self.now):
                pass

    def do(self, command, author=OFFICER):
        execute(author, command)
        self.wait()

    def say(self, section, kind, train="", **more):
        self.do(c.WriteTelephonogram(station=HOME, section=section, kind=kind, train=train, **more))

    def answer(self, section):
        """«Верно» to our own telephonogram, or a read-back of the neighbour's."""
        sent = self.world.section(section).telephonograms[0].telephonogram
        step = c.ConfirmTelephonogram if sent.sender == HOME else c.ReadBack
        self.do(step(station=HOME, section=section, telephonogram=sent.id))

    def leaving(self, section, train, track=1):
        return Departure(HOME, self.world.section(section), track, train)

    def holders(self, section):
        return [each for ln in self.world.section(section).lines for each in ln.passages]

    def advice(self):
        return checklist.advice(self.world, OFFICER.person, progress(), self.now)


@pytest.fixture(autouse=True)
def in_the_demo(settings):
    settings.DEMO = True


@pytest.fixture
def demo(monkeypatch):
    return Demo(monkeypatch)


def test_the_day_is_made_once_and_whole(monkeypatch):
    def killed(railway):
        assert Movement.objects.exists()
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setitem(STORIES, 1, killed)
        prepare()
    assert not (Entry.objects.exists() or Station.objects.exists() or User.objects.exists())

    prepare()
    entries = Entry.objects.count()
    printed = prepare()
    assert Entry.objects.count() == entries
    assert all(word in printed for word in ("http://127.0.0.1:8000", "dsp", line.PASSWORD))
    assert User.objects.get(username="dsp").check_password(line.PASSWORD)

    world = Railway(timezone.now()).world
    assert world.station(HOME).officer == OFFICER.person
    assert world.station(HOME).setup.sections == (LESSON, WEST, EAST, QUARRY)
    assert not world.section(LESSON).line(1).passages
    assert {world.section(code).working(1) for code in line.SECTIONS} == set(SIGNALLINGS)
    assert set(Movement.objects.values_list("section", flat=True)) == set(line.SECTIONS)
    assert set(Permit.objects.values_list("form", flat=True)) == {"DU-50", "DU-54", "DU-64"}
    marks = {note[:2] for each in Movement.objects.filter(place=HOME) for note in each.notes}
    assert marks >= {"РС", "ПС", "ПР"}
    assert JournalNote.objects.filter(station=HOME, text__contains="Дежурство сдал").count() == 2
    assert LineChange.objects.filter(section=WEST, working=Working.TELEPHONE).exists()
    assert Correction.objects.exists() and ExpectedTrain.objects.exists()
    assert world.warnings(LESSON)
    assert [each.words for each in states(world.station(HOME))][-1] == "занят: вагоны (9)"
    assert [fault.number for fault in world.faults(HOME).open] == [2]
    assert world.section(WEST).line(2).possession.works.trains == ("8204/8203",)
    assert world.district(world.station(HOME).setup.district).shift.handed_over_at
    assert not any(each.entered_late for each in Movement.objects.all())
    assert not any(tick.done for tick in checklist.ticks(progress()))


def test_trains_come_only_to_an_attended_desk_and_never_pile_up(demo):
    opened = demo.now
    demo.wait(30, times=14)
    live = Movement.objects.filter(at__gt=opened)
    assert set(live.values_list("section", flat=True)) == {
        line.FAR_WEST,
        line.FAR_EAST,
        line.BRANCH,
    }
    started = live.filter(place__in=(line.ELM, line.ALDER), train_number__in=timetable.NUMBERS)
    assert started.exists()
    delays = [row.delay_minutes for row in journal.rows(HOME, opened - timedelta(days=1), opened)]
    assert delays.count(0) > 5 and any(delays)

    for _ in range(3):
        User.objects.filter(username="dsp").update(last_login=demo.now)
        demo.wait(30, times=10)
    assert [len(demo.holders(code)) for code in (LESSON, WEST, EAST)] == [0, 1, 1]
    assert not RefusedCommand.objects.exists()


def test_neighbours_follow_whatever_the_newcomer_tries(demo, monkeypatch):
    monkeypatch.setattr(simulator, "ATTENDED_FOR", timedelta())  # no trains from the other end
    _miss_the_refusal(demo)
    _hear_the_paper_neighbour(demo)
    _change_working(demo)
    _get_an_order(demo)
    _lose_all_communications(demo)


def _miss_the_refusal(demo):
    demo.say(LESSON, Kind.REQUEST, "2001")
    demo.answer(LESSON)
    demo.answer(LESSON)
    demo.do(demo.leaving(LESSON, "2001").permit(Form.DU_50))
    demo.do(demo.leaving(LESSON, "2001").movement())
    demo.say(LESSON, Kind.DEPARTED, "2001")
    demo.answer(LESSON)
    demo.wait(60)
    assert demo.holders(LESSON)[0].arrived_at is None
    assert "2003" in demo.advice()
    demo.wait(60)
    demo.answer(LESSON)
    assert [tick.done for tick in checklist.ticks(progress())] == [True] * 4 + [False, True]
    assert "Остался отказ" in demo.advice()


def _hear_the_paper_neighbour(demo):
    demo.say(QUARRY, Kind.REQUEST, "3506")
    assert "Приняла Зайцева" in demo.advice()
    sent = demo.world.section(QUARRY).telephonograms[0].telephonogram
    demo.do(
        c.ConfirmTelephonogram(
            station=HOME, section=QUARRY, telephonogram=sent.id, received_by="Зайцева"
        )
    )
    assert "Ожидаю поезд № 3506. ДСП Зайцева" in demo.advice()


def _change_working(demo):
    demo.do(c.IssueOrder(kind=OrderKind.FREE_TEXT, section=line.BRANCH, text="Т"), DISPATCHER)
    assert not demo.world.section(line.BRANCH).orders
    demo.say(EAST, Kind.SWITCH, track=1)
    demo.answer(EAST)
    assert demo.world.section(EAST).working(1) is Working.TELEPHONE


def _get_an_order(demo):
    wrong_line = demo.leaving(EAST, "2007", track=2).permit(Form.DU_54)
    for _ in range(2):
        with pytest.raises(Refusal, match="нужен приказ"):
            execute(OFFICER, replace(wrong_line, item=1))
        demo.wait()
    demo.wait(dispatcher.ANSWERS_WITHIN.seconds // 2, times=3)
    (given,) = demo.world.section(EAST).orders
    assert (given.order.kind, given.order.train) == (OrderKind.LINE_CLEAR, "2007")


def _lose_all_communications(demo):
    demo.do(c.DeclareOutage(station=HOME, section=LESSON))
    assert PINE in demo.world.section(LESSON).line(1).failure.declared_by
    demo.wait(17 * 60)
    permit = demo.leaving(LESSON, "2005").permit(Form.DU_56)
    demo.do(replace(permit, then=NoticeKind.EXPECT_TRAIN))
    demo.do(demo.leaving(LESSON, "2005").movement())
    demo.wait(120)
    assert Movement.objects.filter(place=PINE, train="2005", event=c.Move.ARRIVAL).exists()
    demo.say(LESSON, Kind.RESTORE)
    demo.answer(LESSON)
    demo.answer(LESSON)
    assert demo.world.section(LESSON).working(1) is Working.TELEPHONE


def test_a_neighbour_confirms_that_a_train_sent_by_mistake_never_left(demo):
    section, train, track = EAST, "243", 1
    demo.do(demo.leaving(section, train, track).movement())
    row = Movement.objects.get(train=train, place=HOME)
    demo.do(c.TakeBackMovement(station=HOME, movement=as_recorded(row), reason="Описка"))
    row.refresh_from_db()
    assert row.taken_back_at
    assert train not in [each.train for each in demo.holders(section)]
