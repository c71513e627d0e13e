"""Stops and capitals around what people type."""

import pytest

from journals.rules import commands as c
from journals.rules.people import in_a_sentence
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.sentences import joined
from tests.rules.harness import Railway


@pytest.mark.parametrize(
    ("typed", "ended"),
    [("Туман", "Туман."), ("Туман.", "Туман."), ("Туман!", "Туман!"), ("Туман…", "Туман…")],
)
def test_a_free_text_ends_once(typed, ended):
    assert joined(typed, "", "ДСП Петров") == f"{ended} ДСП Петров"
    r = Railway()
    r.a.do(c.WriteNote, text=typed)
    assert r.journal_notes()[-1][-1].startswith(f"{ended} ДСП")


def test_a_message_adds_no_stop_after_initials_or_a_shortened_name():
    said = "Дежурит Петров А. П.. Станция Тула-Сорт.. Ждите..."
    wanted = "Дежурит Петров А. П. Станция Тула-Сорт. Ждите..."
    assert Refusal(Code.NOT_ON_DUTY, "G/59", said).detail == Invalid("to", said).message == wanted


@pytest.mark.parametrize("signature", ["оператор Орлова", "ДСП Петров", "Операторова А. П.", ""])
def test_inside_a_sentence_only_an_abbreviated_title_keeps_its_capitals(signature):
    assert in_a_sentence(signature[:1].upper() + signature[1:]) == signature
