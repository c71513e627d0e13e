import pytest
from django.db import OperationalError
from django.http import JsonResponse
from django.urls import path

TOKEN = {"Authorization": "Bearer x"}


def has_session(request):
    return JsonResponse({"session": hasattr(request, "session")})


def outage(request):
    raise OperationalError("no space left on device")


urlpatterns = [path("api/a", has_session), path("page", has_session), path("api/down", outage)]
pytestmark = pytest.mark.urls(__name__)


def test_only_token_requests_to_the_api_skip_the_session(client):
    assert client.get("/api/a", headers=TOKEN).json() == {"session": False}
    assert client.get("/api/a").json() == {"session": True}
    assert client.get("/page", headers=TOKEN).json() == {"session": True}


def test_token_header_does_not_lift_csrf_from_pages(client):
    client.handler.enforce_csrf_checks = True
    assert client.post("/page", headers=TOKEN).status_code == 403


@pytest.mark.parametrize("headers", [TOKEN, {}])
def test_database_outage_is_a_503_problem(client, headers):
    answer = client.get("/api/down", headers=headers)
    assert (answer.status_code, answer.json()["code"]) == (503, "unavailable")


@pytest.mark.parametrize("headers", [TOKEN, {}])
def test_every_answer_carries_the_content_policy(client, headers):
    policy = client.get("/api/a", headers=headers)["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy
