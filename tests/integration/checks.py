"""Small things that several of these tests need."""

from datetime import timedelta

import pytest
from django.utils import timezone

from tests.support.api import Failed


def failure(call, *arguments, **body):
    with pytest.raises(Failed) as caught:
        call(*arguments, **body)
    return caught.value


def turned_down(call, *arguments, **body):
    failed = failure(call, *arguments, **body)
    return failed.status, failed.code


def from_now(**delta):
    return (timezone.now() + timedelta(**delta)).isoformat()


def head(api):
    return api.get("/snapshot")["seq"]


def run_train(line, train):
    line.agree(train)
    line.send_off(train)
    line.take_in(train)
