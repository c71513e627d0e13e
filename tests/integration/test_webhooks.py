"""One courier at a time, run by the test itself. The real worker is in test_webhook_worker."""

import re
from datetime import timedelta
from ipaddress import ip_network

import pytest
from django.utils import timezone
from django.utils.http import http_date
from standardwebhooks import WebhookVerificationError

from journals.api.webhooks import targets, tasks
from journals.api.webhooks.courier import BACKOFF, Courier
from journals.api.webhooks.models import Delivery, Webhook
from journals.audit.models import Entry
from journals.network.models import User
from tests.integration.checks import failure, head, turned_down


@pytest.fixture
def line(railway, settings):
    settings.WEBHOOK_NETWORKS = [ip_network("127.0.0.1")]
    return railway()


@pytest.fixture
def hook(line, receiver):
    made = line.admin.post("/webhooks", url=receiver.url)
    line.a.post("notes", text="Первая")
    line.a.post("notes", text="Вторая")
    return made | {"path": f"/webhooks/{made['id']}"}


def deliver(hook):
    Courier.hire(hook["id"]).run()


def texts(receiver, secret):
    return [event["data"]["text"].partition(".")[0] for event in receiver.verified(secret)]


def test_subscriber_gets_the_feed_of_its_stations_and_types(line, receiver):
    wanted = {"stations": [line.code("c")], "types": ["telephonogram.sent"]}
    hook = line.admin.post("/webhooks", url=receiver.url, after=0, **wanted)
    line.a.send("request", 2001)
    line.b_ahead.send("request", 2003)
    deliver(hook)
    [sent] = [e for e in line.c.api.all("/events") if e["type"] == "telephonogram.sent"]
    assert receiver.verified(hook["secret"]) == [sent]
    assert receiver.seen == ["/hook?from=peregon"]
    assert Courier.hire(hook["id"]) is None


def test_failures_back_off_for_days_then_pause_and_lose_nothing(line, receiver, hook):
    receiver.respond = lambda *_: 500
    waited = timedelta()
    for _ in BACKOFF:
        deliver(hook)
        waited += Webhook.objects.get().retry_at - timezone.now()
        Webhook.objects.update(retry_at=None)
    deliver(hook)
    assert waited.days == 5
    assert line.admin.get(hook["path"])["active"] is False
    assert Courier.hire(hook["id"]) is None
    failed = line.admin.all(f"{hook['path']}/deliveries?failed=true")
    assert {(each["seq"], each["status"]) for each in failed} == {(hook["cursor"] + 1, 500)}
    receiver.respond = lambda *_: 200
    line.admin.post(hook["path"], active=True)
    deliver(hook)
    assert texts(receiver, hook["secret"]) == ["Первая", "Вторая"]


def test_no_attempt_before_its_time_or_beside_another_courier(hook):
    Webhook.objects.update(retry_at=timezone.now() + timedelta(minutes=1))
    assert Courier.hire(hook["id"]) is None
    Webhook.objects.update(retry_at=None)
    assert Courier.hire(hook["id"])
    assert Courier.hire(hook["id"]) is None


@pytest.mark.parametrize(("status", "active"), [(307, True), (410, False)])
def test_redirect_is_a_failure_and_gone_pauses(line, receiver, hook, status, active):
    receiver.respond = lambda *_: status
    deliver(hook)
    now = line.admin.get(hook["path"])
    assert (now["cursor"], now["failures"], now["active"]) == (hook["cursor"], 1, active)
    assert len(receiver.seen) == 1


@pytest.mark.parametrize(
    ("asked", "seconds"),
    [
        ("600", 600),
        ("date", 600),
        ("9" * 400, 24 * 3600),
        *((odd, 1) for odd in ("0", "-5", "soon", "²", "Thu, 01 Jan 2015 00:00:00 GMT")),
    ],
    ids=lambda value: str(value)[:10],
)
def test_the_next_attempt_waits_as_long_as_the_subscriber_asks(receiver, hook, asked, seconds):
    before = timezone.now().replace(microsecond=0)
    header = http_date(before.timestamp() + seconds) if asked == "date" else asked
    receiver.respond, receiver.headers = lambda *_: 429, {"Retry-After": header}
    deliver(hook)
    assert before <= Webhook.objects.get().retry_at - timedelta(seconds=seconds) <= timezone.now()


def test_a_failing_webhook_shows_in_the_status_and_the_metrics(line, receiver, hook, client):
    def figures():
        found = re.findall(r"^peregon_webhook_(\w+)\S+ (.*)", client.get("/metrics").text, re.M)
        return {name: float(value) for name, value in found}

    client.force_login(User.objects.get(username="admin"))
    receiver.respond = lambda *_: 410
    deliver(hook)
    page = client.get("/status").text
    assert "неудачных попыток подряд — 1. Ответ 410 вместо 2xx. Остановлена" in page
    assert "from=peregon" not in page
    assert figures() == {"failures": 1, "active": 0, "backlog_entries": 2}

    receiver.respond = lambda *_: 200
    line.admin.post(hook["path"], active=True)
    deliver(hook)
    assert "неудачных" not in client.get("/status").text
    assert figures() == {"failures": 0, "active": 1, "backlog_entries": 0}


def test_interim_answers_are_passed_over(receiver, hook):
    def unhurried(handler, event):
        for status in (100, 102, 102, 103):
            handler.wfile.write(b"HTTP/1.1 %d Wait\r\nLink: </a>\r\n\r\n" % status)
        return 204

    receiver.respond = unhurried
    deliver(hook)
    assert list(Delivery.objects.values_list("status", "error")) == [(204, "")] * 2


def test_a_clock_that_was_ahead_holds_nothing_up(receiver, hook, monkeypatch):
    receiver.respond, receiver.headers = lambda *_: 503, {"Retry-After": "600"}
    ahead = timezone.now() + timedelta(hours=3)
    with monkeypatch.context() as patch:
        patch.setattr(timezone, "now", lambda: ahead)
        deliver(hook)
    Webhook.objects.update(leased_until=ahead)
    deliver(hook)
    assert len(receiver.seen) == 2
    assert Courier.hire(hook["id"]) is None


def test_every_change_reaches_the_audit_trail_without_its_secrets(line, receiver, hook):
    line.admin.post(hook["path"], active=False, stations=[])
    line.admin.post(f"{hook['path']}/replay", after=3)
    line.admin.post(f"{hook['path']}/rotate-secret")
    line.admin.post(f"{hook['path']}/remove?dry_run=true")
    line.admin.post(f"{hook['path']}/remove")
    entries = Entry.objects.filter(subject=f"подписка № {hook['id']}", username="admin")
    address = f"Адрес: {receiver.url.removesuffix('/hook?from=peregon')}"
    assert list(entries.order_by("id").values_list("action", "details")) == [
        ("webhook.created", [address, f"Отправлять после события: {hook['cursor']}"]),
        ("webhook.changed", ["Станции: все", "Включена: нет"]),
        ("webhook.changed", ["Отправлять после события: 3"]),
        ("webhook.changed", ["Новый секрет; прежний действует ещё, ч: 24"]),
        ("webhook.removed", [address]),
    ]


def test_trickling_answer_is_cut_off(receiver, hook, settings):
    def trickle(handler, event):
        while not receiver.closing.wait(0.05):
            handler.wfile.write(b"H")
        return 500

    settings.WEBHOOK_TIMEOUT, receiver.respond = 0.3, trickle
    deliver(hook)
    assert Delivery.objects.get().error == "Нет ответа за 0.3 с."


def test_replay_repeats_events_under_the_same_ids(line, receiver, hook):
    deliver(hook)
    line.admin.post(f"{hook['path']}/replay", after=hook["cursor"] + 1)
    deliver(hook)
    assert texts(receiver, hook["secret"]) == ["Первая", "Вторая", "Вторая"]
    assert len(receiver.once_each(hook["secret"])) == 2
    beyond = failure(line.admin.post, f"{hook['path']}/replay", after=head(line.admin) + 1)
    assert list(beyond.problem["errors"]) == ["after"]


@pytest.mark.parametrize("overlap", [1, 0])
def test_old_secret_signs_only_during_the_overlap(line, receiver, hook, overlap):
    new = line.admin.post(f"{hook['path']}/rotate-secret", overlap_hours=overlap)["secret"]
    deliver(hook)
    assert texts(receiver, new) == ["Первая", "Вторая"]
    if overlap:
        assert texts(receiver, hook["secret"]) == ["Первая", "Вторая"]
    else:
        with pytest.raises(WebhookVerificationError):
            receiver.verified(hook["secret"])
    assert "whsec_" not in str([line.admin.get("/webhooks"), line.admin.get(hook["path"])])


def test_log_is_trimmed_and_goes_with_its_webhook(line, hook):
    deliver(hook)
    Delivery.objects.filter(seq=hook["cursor"] + 1).update(at=timezone.now() - tasks.LOG_KEPT)
    tasks.trim_log()
    assert Delivery.objects.get().seq == hook["cursor"] + 2
    line.admin.post(f"{hook['path']}/remove")
    assert (line.admin.all("/webhooks"), Delivery.objects.count()) == ([], 0)


def test_only_an_admin_manages_webhooks(line, receiver, hook):
    system = line.person("integration")
    assert turned_down(system.post, "/webhooks", url=receiver.url) == (403, "forbidden")
    for path in ("/webhooks", hook["path"], f"{hook['path']}/deliveries"):
        assert turned_down(system.get, path) == (403, "forbidden")
    for step in ("", "/replay", "/rotate-secret", "/remove"):
        assert turned_down(system.post, hook["path"] + step) == (403, "forbidden")


def test_unlisted_private_target_is_refused_by_address_and_by_name(line, receiver, hook, settings):
    settings.WEBHOOK_NETWORKS = []
    assert list(failure(line.admin.post, "/webhooks", url=receiver.url).problem["errors"]) == [
        "url"
    ]
    line.admin.post(hook["path"], url=receiver.url.replace("127.0.0.1", "localhost"))
    deliver(hook)
    assert "PEREGON_WEBHOOK_NETWORKS" in Delivery.objects.get().error
    assert receiver.seen == []


def is_allowed(url):
    """Only reads the text; nothing is sent."""
    try:
        return bool(targets.parse(url))
    except targets.BadTarget:
        return False


PUBLIC = ["93.184.216.34", "[2606:2800::1]", "[::ffff:93.184.216.34]", "dispatcher.example:8443"]
PRIVATE = ["10.1.2.3", "192.168.0.1", "100.64.0.1", "127.0.0.1", "[::1]", "[fd12::1]", "[fec0::1]"]
WRAPPED = ["[::ffff:10.1.2.3]", "[64:ff9b::10.1.2.3]", "[2002:a01:203::1]"]
NEVER = ["169.254.7.7", "[fe80::1]", "[::ffff:169.254.7.7]", "224.0.0.1", "0.0.0.0", "[::]"]
MALFORMED = [
    "2130706433",
    "0x7f.1",
    "user:pass@a.example",
    "a.example:0",
    "a b",
    "[::1",
    "",
    "я.рф",
]


@pytest.mark.parametrize("host", PUBLIC + PRIVATE + WRAPPED + NEVER + MALFORMED)
def test_address_classes(settings, host):
    settings.WEBHOOK_NETWORKS = []
    assert is_allowed(f"https://{host}/hook") is (host in PUBLIC)
    settings.WEBHOOK_NETWORKS = [ip_network("0.0.0.0/0"), ip_network("::/0")]
    assert is_allowed(f"https://{host}/hook") is (host not in NEVER + MALFORMED)


def test_only_http_and_https():
    assert not any(map(is_allowed, ["ftp://a.example", "file:///hook", "a.example/hook"]))
