"""A released name of `journals.rules.permits.warrants`."""

from journals.rules.permits.warrants import *  # noqa: F403
