import pytest

from forms_du import refill


@pytest.fixture
def layouts(monkeypatch):
    """The documents that were laid out in full."""
    laid_out, lay_out = [], refill.lay_out
    monkeypatch.setattr(refill, "lay_out", lambda *args: laid_out.append(args) or lay_out(*args))
    refill.forget()
    return laid_out
