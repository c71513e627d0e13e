"""What is signed is what was written (5/5, 5/13)."""

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import OPERATOR, Railway, refused


def with_operator(**options):
    r = Railway(**options)
    operator = r.a.by(OPERATOR)
    operator.do(c.TakeDuty)
    return r, operator


def test_an_unsigned_consent_does_not_answer_a_later_request():
    r, operator = with_operator(paper="B")
    r.a.phone("request", 2001)
    consent = operator.hear("consent", 2001)
    r.a.phone("cancelled", 2001)
    r.at("10:00").a.phone("request", 2001)
    with refused("wrong_status", "5/13"):
        r.a.step(c.SignTelephonogram, consent)
    with refused("no_consent", "5/2"):
        r.a.permit(50, 2001)


def test_a_blank_lapses_with_the_consent_that_it_answers():
    r, operator = with_operator()
    r.a.agree(8201, to_km=105)
    draft = operator.permit(50, 8201)
    r.a.phone("cancelled", 8201)
    assert [each.id for each in r.log if isinstance(each, e.PermitDraftAnnulled)] == [draft.id]
    r.a.agree(8201)
    with refused("wrong_status", "5/5"):
        r.a.on_section(c.SignPermit, permit=draft.id)


def test_a_draft_is_not_signed_once_its_words_would_differ():
    r, operator = with_operator(tracks=2)
    r.a.permit(50, 2001)
    departure = r.a.depart(2001)
    draft = operator.send("departed", 2001)
    r.at("09:10").a.correct(departure, time=r.now)
    assert r.one(e.TelephonogramVoided).id == draft.id


def test_a_draft_that_the_line_bars_for_now_waits():
    r, operator = with_operator()
    draft = operator.send("request", 2001)
    r.b.send_off(2002)
    r.a.take_in(2002)
    r.a.step(c.SignTelephonogram, draft)
    assert r.one(e.TelephonogramSent).telephonogram.text == draft.text
