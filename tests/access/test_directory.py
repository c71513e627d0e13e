"""Signing in against a real slapd."""

import logging
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice

import pytest
from axes.models import AccessAttempt
from django.core.management import call_command
from django.test import Client

from config import directory
from config.environment import StartError
from journals.audit.models import Entry
from journals.network.models import User
from tests.access.doors import for_token, on_page, told
from tests.access.slapd import BASE, DIRECTORY_PASSWORD, READER_PASSWORD, Slapd, make_certificate
from tests.setup.samples import station, words
from tests.support.api import PASSWORD, Api, Failed, admin_of
from tests.support.server import Server
from tests.support.waiting import free_port

ORLOVA = ("orlova", DIRECTORY_PASSWORD)
PERSON = {"surname": "Орлова", "role": "duty_officer"}


@pytest.fixture(scope="module")
def slapd(tmp_path_factory):
    running = Slapd(tmp_path_factory.mktemp("slapd"))
    running.start()
    yield running
    running.stop()


@pytest.fixture
def configure(slapd, settings, monkeypatch):
    """Set the usual variables, with these in their place."""

    def apply(**changed):
        given = {f"PEREGON_LDAP_{name}": value for name, value in changed.items()}
        for name, value in (slapd.variables() | given).items():
            monkeypatch.setenv(name, value)
        settings.DIRECTORY = directory.read()

    return apply


@pytest.fixture
def enrol(admin, configure):
    configure()
    admin.post("/network/import", stations=[station("A"), station("B")])

    def add(username):
        return admin.post("/users", username=username, directory=True, stations=["A"], **PERSON)

    add("orlova")
    return add


def cause_of_outage(*login):
    status, problem = for_token(*login)
    assert (status, problem["code"]) == (503, "directory_unavailable")
    return Entry.objects.latest("id").details[1]


def test_the_directory_checks_the_password_and_peregon_gives_the_rights(enrol, caplog):
    caplog.set_level(logging.DEBUG)
    assert not User.objects.get(username="orlova").has_usable_password()
    assert told(lambda: on_page(*ORLOVA)) == [("sign_in.succeeded", "", ["Через каталог"])]
    orlova = Api().signed_in(*ORLOVA)
    assert [orlova.raw("GET", x)[0] for x in ("/stations/A", "/stations/B", "/users")] == [
        200,
        403,
        403,
    ]
    assert not User.objects.get(username="orlova").has_usable_password()
    assert DIRECTORY_PASSWORD not in caplog.text and READER_PASSWORD not in caplog.text


def test_each_way_to_reach_the_directory_and_to_find_a_person(enrol, configure, slapd):
    enrol("volkov")
    assert for_token("volkov", DIRECTORY_PASSWORD)[0] == 201  # by sAMAccountName
    for variables in (
        {"URL": slapd.plain_url},
        {"URL": slapd.plain_url, "START_TLS": "0", "CA_FILE": ""},
        {"URL": f"ldaps://127.0.0.1:{free_port()} {slapd.url}"},
        {"BASE": "", "BIND_DN": "", "BIND_PASSWORD": "", "USER_DN": f"uid={{user}},{BASE}"},
    ):
        configure(**variables)
        assert [for_token(*ORLOVA)[0], for_token("orlova", "wrong")[0]] == [201, 401], variables


def test_who_gets_nothing(enrol, admin, configure):
    for name in ("absent", "twin", "former"):
        enrol(name)
    configure(FILTER="(&(uid={user})(!(description=left))(!(description=100%)))")
    assert for_token(*ORLOVA)[0] == 201
    for name in ("stranger", "admin", "absent", "twin", "former", "*", "orl*"):
        assert for_token(name, DIRECTORY_PASSWORD)[0] == 401, name
    assert not User.objects.filter(username="stranger").exists()
    assert [for_token("orlova", "")[0], on_page("orlova", "").status_code] == [400, 200]
    admin.post("/users/orlova", is_active=False)
    assert for_token(*ORLOVA)[0] == 401


def test_wrong_directory_passwords_lock_like_any_other(enrol):
    assert [for_token("orlova", "wrong")[0] for _ in range(5)] == [401] * 4 + [429]
    assert for_token(*ORLOVA)[0] == 429


def test_a_certificate_is_checked(enrol, configure, slapd, tmp_path, monkeypatch):
    another = make_certificate(tmp_path, "another")
    for variables in (
        {"CA_FILE": another},
        {"CA_FILE": another, "URL": slapd.plain_url},
        {"CA_FILE": ""},
        {"URL": slapd.url_of_another_name},
    ):
        configure(**variables)
        assert "certificate" in cause_of_outage(*ORLOVA), variables
    configure(CA_FILE=str(tmp_path / "absent.pem"))
    assert "trusted certificates" in cause_of_outage(*ORLOVA)
    monkeypatch.setenv("SSL_CERT_FILE", slapd.certificate)  # the system's own store
    configure(CA_FILE="")
    assert for_token(*ORLOVA)[0] == 201


def test_a_directory_that_is_down_says_so_and_locks_nobody_out(enrol, slapd, caplog):
    desk, token = Client(), Api().signed_in(*ORLOVA)
    on_page(*ORLOVA, desk)
    with slapd.stopped():
        for _ in range(3):
            assert "Can't contact LDAP server" in cause_of_outage(*ORLOVA)
            assert "Каталог учётных записей недоступен" in words(on_page(*ORLOVA))
        assert on_page("admin").status_code == 302
        assert desk.post("/api/v1/stations/A/shifts", {}, "application/json").status_code == 201
        assert token.post("/stations/A/notes", text="Каталог не отвечает")
    assert "The directory is unavailable: Can't contact" in caplog.text
    assert not AccessAttempt.objects.exists()
    assert for_token(*ORLOVA)[0] == 201


def test_a_mistake_in_the_variables_is_not_taken_for_a_wrong_password(enrol, configure, settings):
    configure(BIND_PASSWORD="expired")
    assert cause_of_outage(*ORLOVA) == "Invalid credentials (while searching)"
    configure(BASE="dc=elsewhere")
    assert cause_of_outage(*ORLOVA) == "No such object (while searching)"
    settings.DIRECTORY = None
    assert cause_of_outage(*ORLOVA) == "PEREGON_LDAP_URL is not set"


@pytest.mark.parametrize("way", ["ldaps", "start_tls", "plain"])
def test_a_directory_that_hangs_times_out(enrol, configure, slapd, way):
    url = slapd.url if way == "ldaps" else slapd.plain_url
    configure(TIMEOUT="1", URL=url, START_TLS=str(int(way != "plain")))
    with slapd.hung():
        assert "time" in cause_of_outage(*ORLOVA).lower()


def test_the_next_server_is_asked_when_one_hangs(enrol, configure, slapd):
    with socket.create_server(("127.0.0.1", 0)) as mute:
        configure(TIMEOUT="3", URL=f"ldaps://127.0.0.1:{mute.getsockname()[1]} {slapd.url}")
        assert for_token(*ORLOVA)[0] == 201


def test_a_directory_that_hangs_leaves_threads_for_the_desks(slapd):
    with Server(env=slapd.variables() | {"PEREGON_WEB_THREADS": "4"}) as server:
        admin = admin_of(server)
        admin.post("/users", username="orlova", directory=True, **PERSON)
        orlova = Api(server).signed_in(*ORLOVA)
        with ThreadPoolExecutor(6) as crowd, slapd.hung():
            asking = [crowd.submit(for_token, *ORLOVA, server) for _ in range(6)]
            assert [each.result()[0] for each in islice(as_completed(asking), 4)] == [503] * 4
            assert orlova.get("/sections")["results"] == []
            assert admin_of(server).get("/users")["results"]
            assert sum(not each.done() for each in asking) == 2
        assert sorted(each.result()[0] for each in asking) == [201] * 2 + [503] * 4


def test_moving_a_user_to_the_directory_and_back(enrol, admin):
    admin.post("/users", username="volkov", password=PASSWORD, **PERSON)
    token = Api().signed_in("volkov")
    assert admin.post("/users/volkov", directory=True)["directory"] is True
    assert token.raw("GET", "/sections")[0] == for_token("volkov")[0] == 401
    token = Api().signed_in("volkov", DIRECTORY_PASSWORD)
    admin.post("/users/volkov", initials="А. П.", directory=True)
    assert token.raw("GET", "/sections")[0] == 200
    admin.post("/users/volkov", directory=False, password=PASSWORD)
    assert [for_token("volkov", each)[0] for each in (DIRECTORY_PASSWORD, PASSWORD)] == [401, 201]


def test_what_the_admin_is_refused(enrol, admin, settings):
    def faults(path, **body):
        with pytest.raises(Failed) as failure:
            admin.post(path, **body)
        return list(failure.value.problem["errors"])

    new = PERSON | {"username": "new"}
    assert faults("/users", **new) == ["password"]
    assert faults("/users", **new, directory=True, password=PASSWORD) == ["password"]
    assert faults("/users/orlova", password=PASSWORD) == ["password"]
    assert faults("/users/orlova", directory=False) == ["password"]
    admin.post("/users/orlova", role="admin")  # but not a local one
    assert faults("/users/admin", directory=True) == ["directory"]
    assert faults("/users/admin", is_active=False) == ["role"]
    settings.DIRECTORY = None
    assert faults("/users", **new, directory=True) == ["directory"]


def test_the_staff_page(enrol, pages, settings):
    form = PERSON | {"username": "volkov", "directory": "on"}
    assert pages.post("/setup/staff/new", form).status_code == 302
    assert words(pages.get("/setup/staff")).count("через каталог") == 2
    address = f"/setup/staff/{User.objects.get(username='volkov').pk}"
    assert pages.post(address, form | {"is_active": "on"}).status_code == 302
    assert for_token("volkov", DIRECTORY_PASSWORD)[0] == 201
    local = pages.post(address, PERSON | {"is_active": "on"}).context["password"]
    assert for_token("volkov", local)[0] == 201
    settings.DIRECTORY = None
    assert "каталог" not in words(pages.get("/setup/staff/new"))


def test_a_reset_gives_a_local_password_while_the_directory_is_down(
    enrol, admin, pages, slapd, capsys
):
    enrol("volkov")
    admin.post("/users/volkov", role="admin")
    with slapd.stopped():
        shown = pages.post(f"/setup/staff/{User.objects.get(username='orlova').pk}/password")
        assert for_token("orlova", shown.context["password"])[0] == 201
        call_command("reset_admin_password", "volkov")
        assert for_token("volkov", capsys.readouterr().out.split()[-1])[0] == 201


def test_without_the_extra_local_users_sign_in_and_the_rest_are_told_why(enrol, monkeypatch):
    for name in ("ldap", "django_auth_ldap", "django_auth_ldap.config"):
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.delitem(sys.modules, "journals.network.ldap_backend", raising=False)
    monkeypatch.delattr("journals.network.ldap_backend", raising=False)
    assert for_token("admin")[0] == 201
    assert "the extra `ldap` is not installed" in cause_of_outage(*ORLOVA)
    with pytest.raises(StartError, match="the extra `ldap` is not installed"):
        directory.check()
    monkeypatch.delenv("PEREGON_LDAP_URL")
    assert directory.check() is None


@pytest.mark.parametrize(
    ("variables", "complaint"),
    [
        ({"URL": "127.0.0.1"}, "must list addresses"),
        ({"URL": "ldaps://reader:secret@127.0.0.1"}, "must list addresses"),
        ({"URL": "ldaps://127.0.0.1 ldap://127.0.0.1"}, "must not mix"),
        ({"URL": "ldap://directory.invalid", "START_TLS": "0"}, "in clear"),
        ({"START_TLS": "no"}, "must be 0 or 1"),
        ({"TIMEOUT": "0"}, "from 1 to 30"),
        ({"BASE": ""}, "needs either"),
        ({"USER_DN": "{user}@railway.test"}, "needs either"),
        ({"BASE": "", "USER_DN": "{user}@railway.test", "FILTER": "(uid={user})"}, "applies only"),
        ({"FILTER": "(uid=orlova)"}, "must contain {user}"),
        ({"BIND_PASSWORD": ""}, "go together"),
        ({"CA_FILE": __file__}, "PEM certificates"),
    ],
)
def test_a_mistyped_variable_is_named(configure, variables, complaint):
    with pytest.raises(StartError, match=complaint) as refusal:
        configure(**variables)
        directory.check()
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize("command", ["serve", "web"])
def test_a_server_does_not_start_on_a_mistyped_variable(slapd, tmp_path, command):
    variables = slapd.variables() | {"PEREGON_LDAP_CA_FILE": __file__, "PEREGON_DATA": tmp_path}
    start = [sys.executable, "-m", "config.cli", command, "--port", "0"]
    env = os.environ | variables
    ended = subprocess.run(start, env=env, capture_output=True, timeout=120, check=False)
    assert ended.stderr.startswith(b"peregon: PEREGON_LDAP_CA_FILE must be")


def test_the_demo_ignores_the_directory(configure, monkeypatch):
    configure()
    monkeypatch.setenv("PEREGON_DEMO", "1")
    assert directory.read() is None
