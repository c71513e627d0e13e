"""The released home of `journals.network.changes`."""

from journals.network.changes import *  # noqa: F403
