"""What the audit trail records, and what it withstands."""

import getpass
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import DatabaseError, transaction
from django.db.models import F
from django.test import Client

from journals.audit import sign_ins, trail
from journals.audit.models import Action, Entry, FailureCount
from journals.network.models import User
from journals.operations import backups
from journals.operations.restoring import restore
from tests.access.doors import for_token, on_page, recorded, told
from tests.operations.tampering import sql
from tests.setup.samples import STAFF, STATIONS, section, station
from tests.support.api import PASSWORD, Api

ORLOVA = {"username": "orlova", "surname": "Орлова", "role": "operator", "password": PASSWORD}


def origins(work):
    return [(each.action, each.username, each.via, each.source) for each in recorded(work)]


def test_sign_ins_by_both_doors_and_a_sign_out(admin):
    desk = Client(REMOTE_ADDR="127.0.0.7")
    assert origins(lambda: (on_page("admin", client=desk), desk.post("/logout"))) == [
        ("sign_in.succeeded", "admin", "page", "127.0.0.7"),
        ("sign_in.ended", "admin", "page", "127.0.0.7"),
    ]
    assert origins(lambda: for_token("admin")) == [
        ("sign_in.succeeded", "admin", "api", "127.0.0.1"),
        ("token.issued", "admin", "api", "127.0.0.1"),
    ]


def test_each_failure_says_why(admin):
    admin.post("/users", **ORLOVA, is_active=False)

    def fail():
        for login in [("nobody",), ("orlova",), *[("admin", "wrong")] * 5, ("admin",)]:
            on_page(*login)

    assert [(each.action, each.username, *each.details) for each in recorded(fail)] == [
        ("sign_in.failed", "", "Такого имени пользователя нет"),
        ("sign_in.failed", "orlova", "Работник отключён"),
        *[("sign_in.failed", "admin", "Неверный пароль")] * 4,
        ("sign_in.failed", "admin", "Неверный пароль", "Вход закрыт на 15 минут"),
        ("sign_in.failed", "admin", "Вход закрыт после неверных паролей"),
    ]


def test_a_flood_is_thinned_out_and_hides_no_one_else(admin, caplog):
    flood = recorded(lambda: [for_token(f"guess{number}") for number in range(120)])
    assert len(flood) == 11
    assert "не меньше 10," in flood[9].details[-1] and "не меньше 100," in flood[10].details[-1]
    assert [each.name for each in caplog.records if each.name != "django.request"] == []
    assert len(recorded(lambda: for_token("admin", "wrong"))) == 1
    FailureCount.objects.update(hour=F("hour") - timedelta(hours=1))
    assert len(recorded(lambda: for_token("guess"))) == 1


def test_a_flood_over_many_names_has_a_bound_too(db):
    users = [User(username=f"user{number}", role="operator") for number in range(40)]
    flood = recorded(lambda: [sign_ins.record_failure(user) for user in users * 10])
    assert len(flood) == sign_ins.HOURLY_IN_ALL


@pytest.fixture(autouse=True)
def within_one_hour(monkeypatch):
    """Or a flood that crossed the hour would get a second allowance."""
    hour = sign_ins.this_hour()
    monkeypatch.setattr(sign_ins, "this_hour", lambda: hour)


def test_a_user_s_life(admin):
    admin.post("/network/import", stations=[station("A", name="Лес")])
    ((action, subject, details),) = told(lambda: admin.post("/users", **ORLOVA))
    assert (action, subject) == ("user.created", "Орлова (orlova)")
    assert "Должность: Оператор" in details
    promoted = ["Должность: было «Оператор», стало «ДСП»", "Станции: было «—», стало «Лес (A)»"]
    assert told(lambda: admin.post("/users/orlova", role="duty_officer", stations=["A"])) == [
        ("user.changed", subject, promoted)
    ]
    assert told(lambda: admin.post("/users/orlova", role="duty_officer")) == []
    token = for_token("orlova")[1]["id"]
    assert told(lambda: admin.post("/users/orlova", password=f"new-{PASSWORD}")) == [
        ("user.changed", subject, ["Новый пароль"]),
        ("token.revoked", f"токен № {token}", [f"Владелец: {subject}", "Пароль изменён"]),
    ]


def test_a_token_is_recorded_once_and_without_its_secret(admin):
    asked = {"username": "admin", "password": PASSWORD, "name": "ГИД"}
    made = [Api().post("/tokens", key="once", **asked) for _ in range(2)][-1]
    for _ in range(2):
        admin.post(f"/tokens/{made['id']}/revoke")
    about = Entry.objects.filter(subject=f"токен № {made['id']} ГИД").order_by("id")
    assert [each.action for each in about] == ["token.issued", "token.revoked"]
    whole, user = str(list(Entry.objects.values())), User.objects.get()
    assert not [x for x in (made["token"], PASSWORD, user.password) if x in whole]


def test_set_up_with_its_old_and_new_values(admin):
    line = {"stations": [station("A"), station("B")], "sections": [section("A", "B")]}
    added = told(lambda: admin.post("/network/import", **line))
    assert [action for action, _, _ in added] == ["setup.added"] * 3
    name = "перегон Станция A — Станция B"
    assert told(lambda: admin.post("/network/import", **line)) == []
    assert told(lambda: admin.post("/network/import", sections=[section(*"AB", tracks=2)])) == [
        ("setup.changed", name, ["Число путей: было «1», стало «2»"])
    ]
    assert told(lambda: admin.post("/network/remove", sections=["A-B"])) == [
        ("setup.removed", name, [])
    ]


def test_page_api_and_command_are_told_apart(admin, pages, tmp_path):
    account, local = getpass.getuser(), "127.0.0.1"
    category = {"first": 1, "last": 9, "key": "fast", "name": "Скорый"}
    on_form = {f"0-{name}": value for name, value in (category | {"last": 8}).items()}
    (tmp_path / "stations").write_text(STATIONS + "A;Лес;\n")
    (tmp_path / "staff").write_text(STAFF + "orlova;Орлова;ДСП;A;\n")

    def work():
        admin.post("/categories", categories=[category])
        pages.post("/setup/categories", on_form)
        call_command("import_network", tmp_path / "stations")
        call_command("import_network", tmp_path / "staff")
        pages.post("/api/v1/users/orlova", {"initials": "А."}, "application/json")
        pages.post(f"/setup/staff/{User.objects.get(username='orlova').pk}/unlock")
        call_command("unlock_user", "orlova")
        call_command("reset_admin_password")

    assert origins(work) == [
        ("setup.changed", "admin", "api", local),
        ("setup.changed", "admin", "page", local),
        ("setup.added", "system", "command", account),
        ("user.created", "system", "command", account),
        ("user.changed", "admin", "page", local),
        ("user.unlocked", "admin", "page", local),
        ("user.unlocked", "system", "command", account),
        ("user.changed", "system", "command", account),
        ("token.revoked", "system", "command", account),
    ]


def test_what_did_not_happen_is_not_recorded(railway):
    line = railway()
    line.agree(2001)

    def try_in_vain():
        line.admin.post("/users?dry_run=true", **ORLOVA)
        assert line.admin.raw("POST", "/users", ORLOVA | {"password": "1"})[0] == 400
        assert line.admin.raw("POST", "/network/remove", {"sections": [line.ab]})[0] == 409

    assert told(try_in_vain) == []


def test_a_webhook_s_address_is_cut_to_its_host():
    assert trail.host_of("https://me:pw@[::1]:8443/hook/secret?key=1") == "https://[::1]:8443"


@pytest.mark.parametrize("role", ["origin", "replica"])
@pytest.mark.parametrize(
    "change",
    ["UPDATE audit_entry SET actor = ''", "DELETE FROM audit_entry", "TRUNCATE audit_entry"],
)
def test_the_database_refuses_to_change_it(committing_admin, change, role):
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        sql(f"SET LOCAL session_replication_role = {role}")
        sql(change)


@pytest.fixture
def backup(committing_admin, settings, tmp_path):
    settings.DATA_DIR, settings.BACKUP_DIR = tmp_path, tmp_path / "backups"
    return Path(backups.take(backups.new_path("manual")).path)


def whole_trail():
    return list(Entry.objects.order_by("id").values())


def test_a_restore_erases_nothing_and_is_itself_recorded(committing_admin, backup):
    committing_admin.post("/users?dry_run=true", **ORLOVA)  # it leaves a gap in the numbers
    committing_admin.post("/users", **ORLOVA)
    for _ in range(2):
        before = whole_trail()
        restore(backup)
        *kept, last = whole_trail()
        assert kept == before
        assert (last["action"], last["subject"]) == (Action.RESTORED, str(backup))
    assert not User.objects.filter(username="orlova").exists()
    with pytest.raises(DatabaseError, match="append-only"):
        sql("DELETE FROM audit_entry")


def test_a_backup_from_elsewhere_and_this_trail_are_joined(backup):
    theirs = whole_trail()
    sql("ALTER TABLE audit_entry DISABLE TRIGGER audit_is_append_only")
    sql("UPDATE audit_entry SET key = gen_random_uuid(), source = 'another machine'")
    for _ in range(2):
        restore(backup)
        assert whole_trail()[: len(theirs)] == theirs
        assert Entry.objects.filter(source="another machine").count() == len(theirs)
