import json
from dataclasses import replace

import pytest
from django.utils import timezone

from journals.ledger.models import Answer
from journals.network.models import Token
from tests.integration.checks import failure, from_now, turned_down
from tests.support.api import PASSWORD, Api


def token_for(username, **more):
    made = Api().post("/tokens", username=username, password=PASSWORD, **more)
    return replace(Api(), token=made["token"]), made


def test_limited_token_reaches_only_its_stations(railway):
    line = railway()
    api, _ = token_for(line.username("integration"), stations=[line.code("a")])
    assert [section["code"] for section in api.all("/sections")] == [line.ab]
    assert line.bc not in {event["section"] for event in api.all("/events")}
    order = {"kind": "close", "section": line.bc, "reason": "Окно", "signed_by": "Волков"}
    assert turned_down(api.post, "/orders", **order) == (403, "forbidden")


def test_limited_token_cannot_lift_its_limit(railway):
    api, made = token_for("admin", stations=[railway().code("a")])
    assert turned_down(api.post, "/users/admin", password="another-horse-48") == (403, "forbidden")
    assert turned_down(api.get, "/users") == turned_down(api.get, "/webhooks") == (403, "forbidden")
    assert [token["id"] for token in api.all("/tokens")] == [made["id"]]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("stations", ["NOT-MINE"]),
        ("stations", []),
        ("expires_at", from_now(days=-1)),
        ("expires_at", from_now(days=800)),
    ],
    ids=["another's station", "no station", "expired", "too long"],
)
def test_bad_limit_is_invalid(admin, name, value):
    assert list(failure(token_for, "admin", **{name: value}).problem["errors"]) == [name]
    assert Token.objects.count() == 1


def test_token_expires(admin):
    api, made = token_for("admin", expires_at=from_now(hours=1))
    assert api.all("/sections") == []
    Token.objects.filter(pk=made["id"]).update(expires_at=timezone.now())
    assert turned_down(api.get, "/sections") == (401, "unauthenticated")


def test_token_is_revoked_by_its_user_or_an_admin_and_nobody_else(railway):
    line = railway()
    for revoker in (line.a.api, line.admin):
        api, made = token_for(line.username("a"))
        path = f"/tokens/{made['id']}/revoke"
        assert turned_down(line.b.api.post, path) == (404, "not_found")
        assert revoker.post(path)["revoked_at"]
        assert turned_down(api.get, "/sections") == (401, "unauthenticated")
    assert {token["username"] for token in line.a.api.all("/tokens")} == {line.username("a")}
    assert turned_down(Api().get, "/tokens") == (401, "unauthenticated")


def test_repeat_gets_the_same_token_though_the_database_never_holds_it(admin):
    api, made = token_for("admin", key="once")
    assert token_for("admin", key="once")[1] == made
    stored = str([*Token.objects.values(), *Answer.objects.values(), api.all("/tokens")])
    assert made["token"].removeprefix("prg_") not in stored
    seed = json.loads(Answer.objects.get().body)["token"]
    assert turned_down(replace(api, token=seed).get, "/tokens") == (401, "unauthenticated")


def test_stale_token_does_not_stand_in_the_way_of_a_new_one(admin):
    stale = replace(admin, token="stale")
    assert stale.post("/tokens", username="admin", password=PASSWORD)["token"]
    wrong = turned_down(stale.post, "/tokens", username="admin", password="wrong")
    assert wrong == (401, "unauthenticated")


def test_locked_out_user_is_told_so_even_with_the_right_password(admin, settings):
    for _ in range(settings.AXES_FAILURE_LIMIT):
        failure(Api().post, "/tokens", username="admin", password="wrong")
    assert turned_down(token_for, "admin") == (429, "locked_out")
