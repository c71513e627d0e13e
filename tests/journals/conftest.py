import pytest

from tests.journals.helpers import at, moment


@pytest.fixture
def line(railway):
    """A line staffed since 08:00, on which it is now 09:00."""
    return lambda signalling="telephone", **more: at(
        railway(now=moment("08:00"), signalling=signalling, **more), "09:00"
    )
