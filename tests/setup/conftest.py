from io import StringIO

import pytest
from django.core.management import call_command
from django.test import Client

from journals.network.models import User


@pytest.fixture
def pages(admin):
    """The admin's browser, without a browser."""
    client = Client()
    client.force_login(User.objects.get(username="admin"))
    return client


@pytest.fixture
def run(db, tmp_path):
    def command(content, *arguments, name="import_network"):
        path = tmp_path / "file"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        call_command(name, str(path), *arguments, stdout=(output := StringIO()))
        return output.getvalue()

    return command
