import subprocess
import sys

from tests.support.server import ROOT

ASK = """
import django; django.setup()
from django.test import Client
for proto in ("http", "https"):
    answer = Client().get("/absent", headers={"Host": "a.example", "X-Forwarded-Proto": proto})
    print(answer.status_code, answer.get("Location"), "Strict-Transport-Security" in answer)
"""


def test_https_address_redirects_plain_requests_and_believes_the_proxy(monkeypatch):
    monkeypatch.setenv("PEREGON_URL", "https://a.example")
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "config.settings")
    printed = subprocess.check_output([sys.executable, "-c", ASK], cwd=ROOT, text=True)
    assert printed.splitlines() == ["301 https://a.example/absent False", "404 None True"]
