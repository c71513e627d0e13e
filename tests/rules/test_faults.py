"""The inspection journal, ДУ-46."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import FREE, OPERATOR, RELIEF, Railway, forbidden, invalid, refused, time


def found(desk, **more):
    desk.do(c.RecordFault, **{"text": "Не открывается светофор Н3", "notified": "ШН Лосев"} | more)
    return desk.railway.one(e.FaultRecorded)


def mend(desk, fault, **more):
    desk.do(c.RepairFault, fault=fault.id, text="Заменена лампа", repaired_by="ШН Лосев", **more)
    return desk.railway.one(e.FaultRepaired)


def still_open(r, station="A"):
    return [fault.number for fault in r.world.faults(station).open]


def test_a_fault_stays_open_until_the_maintainer_and_the_officer_sign_its_repair():
    r = Railway()
    r.a.by(OPERATOR).do(c.TakeDuty)
    first, second = found(r.a), found(r.a.by(OPERATOR))
    assert (first.notified_at, first.signed_by, r.line()) == (time("09:00"), "ДСП Иванова", FREE)
    with forbidden():
        mend(r.a.by(OPERATOR), first)
    repair = mend(r.a, first, cause="Перегорела лампа")
    assert (repair.repaired_by, repair.signed_by) == ("ШН Лосев", "ДСП Иванова")
    with refused("wrong_status", "G/49"):
        mend(r.a, first)
    with refused("wrong_status", "G/49"):
        mend(r.b, second)
    found(r.at("09:00", day=40).a)
    assert (still_open(r), found(r.b).number) == ([2, 3], 1)


def test_the_maintainer_comes_once_between_the_fault_and_its_repair():
    r = Railway()
    fault = found(r.a)
    came = {"fault": fault.id, "attended_by": "ШН Лосев"}
    with refused("time_out_of_order", "G/49"):
        r.at("08:59").a.do(c.AttendFault, **came)
    with refused("time_out_of_order", "G/49", says="09:00"):
        mend(r.a, fault)
    r.at("09:30").a.do(c.AttendFault, **came)
    with refused("wrong_status", "14/16", says="09:30"):
        r.a.do(c.AttendFault, **came)
    with refused("time_out_of_order", "G/49", says="09:30"):
        mend(r.at("09:29").a, fault)


def test_a_counter_read_at_the_fault_is_read_again_at_the_repair():
    r = Railway()
    fault = found(r.a, seal_removed=True, counters={"Разделка": 112})
    with invalid("counters"):
        mend(r.a, fault, counters={"Пригласительный": 4})
    with invalid("counters"):
        mend(r.a, fault, counters={"Разделка": 13})
    assert mend(r.a, fault, counters={"Разделка": 113}).counters == {"Разделка": 113}


@pytest.mark.parametrize(
    ("field", "stated"),
    [
        ("section", {"section": "BC"}),
        ("section", {"block_failed": True}),
        ("section", {"track": 1}),
        ("track", {"section": "AB", "track": 2}),
        ("block_failed", {"section": "AB", "block_failed": True}),
    ],
)
def test_a_fault_must_make_sense(field, stated):
    with invalid(field):
        found(Railway().a, **stated)


def test_the_handover_entry_names_the_open_faults():
    r = Railway()
    faults = [found(r.a) for _ in range(3)]
    mend(r.a, faults[1])
    r.a.do(c.HandOver, to=RELIEF)
    r.a.by(RELIEF).do(c.TakeDuty)
    assert "По журналу осмотра не устранены неисправности № 1, 3." in r.one(e.JournalNoted).text


@pytest.mark.parametrize("system", ["automatic_block", "semi_automatic_block", "electric_staff"])
def test_a_failed_block_is_not_restored_until_its_repair_is_signed(system):
    r = Railway(system, full_checks=True)
    found(r.a, section="AB")
    found(r.b, section="BC", block_failed=True)
    fault = found(r.b, section="AB", block_failed=True)
    r.order("telephone_working")
    with refused("fault_not_repaired", "14/2", says="станции Пушкино неисправность № 2"):
        r.order("restore_working")
    with refused("fault_not_repaired", "14/2"):
        r.a.send("restore")
    with r.from_paper("09:00"), refused("wrong_status", "ours"):
        mend(r.b, fault)
    mend(r.b, fault)
    r.order("restore_working")
    assert r.workings() == [system]


def test_a_fault_of_one_track_or_without_the_setting_does_not_keep_the_telephone():
    for checked, track in ((True, 2), (False, 1)):
        r = Railway("automatic_block", tracks=2, full_checks=checked)
        found(r.a, section="AB", track=track, block_failed=True)
        r.order("telephone_working")
        r.order("restore_working", track=1)
        assert r.workings() == ["automatic_block", "telephone"]


def test_a_fault_and_its_repair_go_in_from_paper():
    r = Railway("automatic_block").at("12:00")
    with r.from_paper("09:10"):
        fault = found(r.a, section="AB", block_failed=True)
    assert still_open(r) == [1]
    with r.from_paper("09:40"):
        mend(r.a, fault)
    assert still_open(r) == []
