"""Giving back to the system what a web process no longer needs."""

import ctypes
import gc

from django.core.signals import request_finished

from journals.network.cases import drop_dictionary


def give_back() -> None:
    gc.collect()
    # glibc keeps what is freed below the top of its heap; other C libraries have no such call.
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


def start() -> None:
    request_finished.connect(after_request)


def after_request(**_: object) -> None:
    if drop_dictionary():
        give_back()
