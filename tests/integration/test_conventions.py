"""What holds for every route: errors, limits, idempotency, dry runs, paging and times."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from django.apps import apps

from journals.api import limits
from journals.ledger import idempotency
from journals.ledger.models import Answer, RefusedCommand
from journals.rules.clock import moscow
from tests.integration.checks import failure, from_now, run_train, turned_down
from tests.support.api import PASSWORD, Api


def everything_stored():
    return {model: sorted(map(str, model.objects.values_list())) for model in apps.get_models()}


def problem_of(answer):
    status, headers, content = answer
    problem = json.loads(content)
    assert headers["Content-Type"] == "application/problem+json"
    assert problem["status"] == status
    assert problem["type"] == f"/api/v1/docs#{problem['code']}"
    assert problem["title"].isascii()
    assert re.search("[а-я]", problem["detail"])
    return problem


BAD_JSON = [b"{", b"[]", b"null", b"\xff\xfe", b'{"a": NaN}', b'{"a": "\\ud800"}', b"[" * 50_000]
BAD_FIELDS = {
    "kind": [None, "shout", 7, ["request"]],
    "train": [None, "", "поезд", {}, [], True, "20\x0001", "9" * 500],
    "section": [None, "", "NO-SUCH", {"a": 1}, "\x00"],
    "track": [0, 2, 10**30, 1.5, "first", True],
    "to_km": [-1, "NaN", "1e999", [], 10**400],
    "at": ["now", "2026-03-01T10:00", 5, from_now(hours=1), from_now(days=-8), "0001-01-01T00:00Z"],
    "draft": ["perhaps", [], {}],
    "incoming": ["Петров", [], {}, {"number": 1, "signed_by": "Петров", "extra": 1}],
    "colour": ["green"],
}


def test_bad_input_names_its_field_and_writes_nothing(railway):
    line = railway()
    path, before = f"/stations/{line.a.code}/telephonograms", everything_stored()
    good = {"section": line.ab, "kind": "request", "train": "2001"}
    cases = [("body", raw) for raw in BAD_JSON]
    cases += [(name, good | {name: v}) for name, values in BAD_FIELDS.items() for v in values]
    for name, body in cases:
        problem = problem_of(line.a.api.raw("POST", path, body, {"Idempotency-Key": "k"}))
        assert (problem["code"], list(problem.get("errors", ()))) == ("invalid", [name]), body
        assert all(re.search("[а-я]", said) for said in problem["errors"][name]), problem
    assert everything_stored() == before
    assert line.a.api.post(path, key="k", **good)["status"] == "sent"


def test_nesting_of_any_depth_is_invalid(admin):
    for depth in range(900, 1000):
        body = b'{"stations": %b}' % (b"[" * depth + b"]" * depth)
        answer = admin.raw("POST", "/network/import", body, {"Idempotency-Key": "k"})
        assert problem_of(answer)["code"] == "invalid"


def test_every_other_error_is_a_problem_too(railway, settings):
    line, too_many = railway(), settings.DATA_UPLOAD_MAX_NUMBER_FIELDS + 1
    api, own = line.a.api, f"/stations/{line.a.code}"
    for method, path, headers, expected in [
        ("GET", "/nowhere", {}, (404, "not_found")),
        ("GET", "/sections/", {}, (404, "not_found")),
        ("GET", f"{own}/permits/none", {}, (404, "not_found")),
        ("GET", f"{own}/permits/%00", {}, (404, "not_found")),
        ("POST", f"/tokens/{10**30}/revoke", {}, (404, "not_found")),
        ("DELETE", f"{own}/permits", {}, (405, "method_not_allowed")),
        ("POST", "/schema", {}, (405, "method_not_allowed")),
        ("GET", f"/stations/{line.c.code}/trains", {}, (403, "forbidden")),
        ("POST", "/orders", {}, (403, "forbidden")),
        ("GET", f"{own}/trains?date=yesterday", {}, (400, "invalid")),
        ("GET", "/events?limit=1001", {}, (400, "invalid")),
        ("GET", "/events?epoch=%00", {}, (400, "invalid")),
        ("GET", "/events?" + "&".join(["after=1"] * too_many), {}, (400, "invalid")),
        ("POST", f"{own}/shifts?dryrun=true", {}, (400, "invalid")),
        ("POST", f"{own}/shifts", {"Idempotency-Key": "k" * 201}, (400, "invalid")),
    ]:
        problem = problem_of(api.raw(method, path, None, headers))
        assert (problem["status"], problem["code"]) == expected, path


def test_command_has_a_smaller_body_limit_than_an_import(railway):
    line = railway()
    padded = b"{" + b" " * limits.COMMAND_BYTES + b"}"
    for path in (f"/stations/{line.a.code}/shifts", "/tokens"):
        problem = problem_of(line.a.api.raw("POST", path, padded))
        assert (problem["status"], problem["code"]) == (413, "too_large")
    assert line.admin.raw("POST", "/network/import", padded)[0] != 413


def test_user_over_the_rate_is_told_to_wait_and_others_are_not(railway, settings):
    line = railway()
    hasty, calm = line.person("integration"), line.person("inspector")
    settings.RATE_LIMIT = 0.11
    answers = [hasty.raw("GET", "/sections") for _ in range(4)]
    assert [status for status, *_ in answers] == [200, 200, 200, 429]
    assert problem_of(answers[-1])["code"] == "rate_limited"
    assert 1 <= int(answers[-1][1]["Retry-After"]) <= 10
    assert calm.raw("GET", "/sections")[0] == 200


def test_pace_lets_in_a_burst_and_then_the_rate():
    pace = limits.Pace()
    assert sum(not pace.wait("a", 4, now=0) for _ in range(500)) == 4 * limits.BURST_SECONDS
    assert pace.wait("a", 4, now=0) == 0.25
    assert sum(not pace.wait("a", 4, now=2) for _ in range(500)) == 8


def test_repeat_gets_the_first_answer_and_another_request_422(railway):
    line = railway()
    first = line.a.post("notes", key="k", text="Раз")
    before = everything_stored()
    assert line.a.post("notes", key="k", text="Раз") == first
    assert turned_down(line.a.post, "notes", key="k", text="Два") == (422, "key_reused")
    assert turned_down(line.a.post, "delays", key="k", text="Раз") == (422, "key_reused")
    assert everything_stored() == before
    assert line.b.post("notes", key="k", text="Два")["text"].startswith("Два")


def test_every_401_names_its_scheme(admin):
    wrong = {"username": "admin", "password": "not-the-password"}
    for answer in (
        Api().raw("POST", "/tokens", wrong),
        Api().raw("GET", "/tokens"),
        Api(token="prg_unknown").raw("GET", "/sections"),
    ):
        assert (problem_of(answer)["status"], answer[1]["WWW-Authenticate"]) == (401, "Bearer")


def test_a_key_may_be_in_any_alphabet(live_railway):
    desk = live_railway().a
    keys = [text.encode() for text in ("приказ-1", "х" * 200, "ДНЦ Р", "ДНЦ Ѕ")]
    for key in (*keys, "приказ-1".encode("cp1251")):
        first = desk.post("notes", key=key, text=key.hex()[:20])
        assert desk.post("notes", key=key, text=key.hex()[:20]) == first
    for key in ("х" * 201, "при\N{NEXT LINE}каз"):
        assert turned_down(desk.post, "notes", key=key.encode(), text="Раз") == (400, "invalid")


def test_a_limited_token_repeats_only_what_it_could_have_asked(railway):
    line = railway()
    login = {"username": line.username("dispatcher"), "password": PASSWORD}
    whole = line.person("dispatcher")
    at_a, at_a_and_b, at_c = (
        Api(token=Api().post("/tokens", stations=list(map(line.code, keys)), **login)["token"])
        for keys in ("a", "ab", "c")
    )
    order = {"kind": "free_text", "section": line.ab, "text": "Проверка"}
    for key, first in (("whole", whole), ("limited", at_a_and_b)):
        answer = first.post("/orders", key=key, **order)
        for narrower in (at_a, at_c):
            assert turned_down(narrower.post, "/orders", key=key, **order) == (403, "forbidden")
        for api in (first, whole):
            assert api.post("/orders", key=key, **order) == answer
    assert len(line.a.all("orders")) == 2


def test_a_key_is_forgotten_after_thirty_days(railway):
    line = railway()
    for key, days in (("young", 29), ("old", 31)):
        line.a.post("notes", key=key, text="Раз")
        Answer.objects.filter(key=key).update(recorded_at=from_now(days=-days))
    idempotency.forget_expired()
    assert turned_down(line.a.post, "notes", key="young", text="Два") == (422, "key_reused")
    assert line.a.post("notes", key="old", text="Два")["text"].startswith("Два")


def test_late_retry_of_a_refused_warrant_is_still_refused(railway):
    line = railway()
    refused = failure(line.a.permit, "DU-50", 2001, key="k")
    line.agree(2001)
    assert failure(line.a.permit, "DU-50", 2001, key="k").problem == refused.problem
    assert (refused.status, RefusedCommand.objects.count()) == (409, 1)
    assert line.a.permit("DU-50", 2001, key="new")["status"] == "issued"


def test_concurrent_repeats_write_once(live_railway):
    desk = live_railway().a
    path, key = f"/stations/{desk.code}/notes", {"Idempotency-Key": "k"}
    with ThreadPoolExecutor(8) as pool:
        answers = list(
            pool.map(lambda _: desk.api.raw("POST", path, {"text": "Раз"}, key), range(8))
        )
    assert {(status, body) for status, _, body in answers} == {(201, answers[0][2])}
    assert sum("Idempotent-Replayed" in headers for _, headers, _ in answers) == 7
    assert sum(note["text"].startswith("Раз") for note in desk.all("notes")) == 1


def test_dry_run_judges_and_writes_nothing(railway):
    line = railway()
    line.agree(2001)
    before = everything_stored()
    warrant = {"form": "DU-50", "section": line.ab, "station_track": "3", "key": "k"}
    judged = line.a.post("permits?dry_run=true", train="2001", **warrant)
    refused = failure(line.a.post, "permits?dry_run=true", train="2003", **warrant)
    assert everything_stored() == before
    assert (refused.code, refused.problem["blocked_by"]) == ("line_reserved", ["2001"])
    issued = line.a.post("permits", train="2001", **warrant)
    assert judged["accepted"] is True
    assert [judged["entry"][n] for n in ("text", "number")] == [issued["text"], issued["number"]]


def test_expected_train_is_announced_replaced_and_withdrawn(railway):
    line = railway()
    system = line.at_a("integration")
    noon = moscow(datetime.now(UTC)).replace(hour=12, minute=0, second=0, microsecond=0)
    call = {"train": "2001", "index": "2300-041-2360", "departs_at": noon.isoformat()}
    path = f"expected-trains?date={noon.date()}"
    for wagons in (57, 60):
        system.post("expected-trains", wagons=wagons, mass=4200, **call)
        [listed] = line.a.all(path)
        assert listed | call | {"wagons": wagons, "mass": 4200} == listed
    assert turned_down(line.a.post, "expected-trains", **call) == (403, "forbidden")
    system.post("expected-trains", withdrawn=True, **call)
    assert line.a.all(path) == []


@pytest.mark.parametrize("path", ["/events", "/users", "/stations/{}/telephonograms"])
def test_small_pages_add_up_to_the_whole_list(railway, path):
    line = railway()
    run_train(line, 2001)
    path = path.format(line.a.code)
    whole, first = line.admin.get(path), line.admin.get(f"{path}?limit=3")
    assert (whole["next"], len(first["results"])) == (None, 3)
    assert line.admin.all(f"{path}?limit=3") == whole["results"]


def test_times_are_answered_in_moscow_time(railway):
    moment = datetime.now(UTC).replace(microsecond=0) - timedelta(hours=1)
    line = railway(now=moment)
    run_train(line, 2001)
    lists = [
        f"{name}?date={moscow(moment).date()}" for name in ("telephonograms", "trains", "permits")
    ]
    answers = [line.a.all(path) for path in lists] + [line.a.post("notes", text="Раз")]
    answers += [line.a.api.get(path) for path in ("/events", "/snapshot", "/tokens")]
    assert set(re.findall(r'T\d\d:\d\d:[\d.]+([^"]*)"', json.dumps(answers))) == {"+03:00"}
    assert answers[0][0]["at"] == moscow(moment).isoformat()
