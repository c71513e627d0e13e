from datetime import timedelta

import pytest
from django.utils import timezone

from journals.rules.clock import day_bounds, day_of
from tests.paper.books import Paper
from tests.support.api import Railway


def _outage(railway):
    morning = day_bounds(day_of(timezone.now()))[0] - timedelta(hours=16)

    def begin(**shape):
        line = railway(now=morning, **shape)
        return line, Paper(line)

    return begin


@pytest.fixture
def outage(railway):
    """A staffed line and its paper books, at eight yesterday, far from any midnight."""
    return _outage(railway)


@pytest.fixture
def committed_outage(committing_admin, settings, tmp_path):
    """The same for `verify`, which reads through a connection of its own."""
    settings.DATA_DIR, settings.BACKUP_DIR = tmp_path, tmp_path / "backups"
    return _outage(lambda now, **shape: Railway(committing_admin, "", shape, {}, now).staffed())
