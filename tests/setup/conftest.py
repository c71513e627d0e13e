import pytest
from django.test import Client

from journals.network.models import User


@pytest.fixture
def pages(admin):
    """The admin's browser, without a browser."""
    client = Client()
    client.force_login(User.objects.get(username="admin"))
    return client
