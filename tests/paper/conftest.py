from datetime import timedelta

import pytest
from django.utils import timezone

from journals.rules.clock import day_bounds, day_of
from tests.paper.books import Paper


@pytest.fixture
def outage(verifiable, railway):
    """A staffed line and its paper books, at eight yesterday, far from any midnight."""
    morning = day_bounds(day_of(timezone.now()))[0] - timedelta(hours=16)

    def begin(**shape):
        line = railway(now=morning, **shape)
        return line, Paper(line)

    return begin
