"""A released name of `journals.rules.permits.interval`."""

from journals.rules.permits.interval import *  # noqa: F403
