"""The released home of `journals.network.words`."""

from journals.network.words import *  # noqa: F403
