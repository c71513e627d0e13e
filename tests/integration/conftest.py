import pytest

from tests.integration.receivers import Receiver
from tests.support.server import Server

WEBHOOKS = {"PEREGON_WEBHOOK_NETWORKS": "127.0.0.1", "PEREGON_WEBHOOK_TIMEOUT": "2"}


@pytest.fixture(scope="package")
def own_server():
    """May send webhooks to loopback, and may have its processes killed."""
    with Server(env=WEBHOOKS) as server:
        yield server


@pytest.fixture
def receiver():
    with Receiver() as running:
        yield running
