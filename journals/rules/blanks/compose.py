"""Put a whole blank together: filled in from facts, or untouched as a paper reserve."""

from dataclasses import dataclass, replace

from journals.rules.blank_facts import BlankFacts, Form, WarningRow
from journals.rules.blanks.filling import filling_of
from journals.rules.blanks.spans import Filling, MissingValueError, Span, spans
from journals.rules.blanks.wording import (
    DATE,
    NOTICES,
    POST_STAMP,
    STAMP,
    STRIKE_HINT,
    WORDINGS,
    Item,
    Wording,
)


@dataclass(frozen=True, slots=True)
class Paragraph:
    spans: tuple[Span, ...]
    label: str = ""

    @property
    def struck(self) -> bool:
        return all(span.struck for span in self.spans)


@dataclass(frozen=True, slots=True)
class Half:
    title: tuple[Span, ...]
    body: tuple[Paragraph, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Blank:
    form: Form
    station: str
    stamp: str = STAMP
    date: tuple[Span, ...]
    preface: tuple[Paragraph, ...]
    stub: Half
    main: Half
    signer: tuple[Span, ...]
    signed_by: tuple[Span, ...]
    hint: str
    marks: tuple[str, ...] = ()
    rows: tuple[WarningRow, ...] = ()


def filled_blank(facts: BlankFacts) -> Blank:
    """Raises MissingValueError for a draft, and wherever words left standing lack their value."""
    if facts.number is None:
        raise MissingValueError("number")
    blank = _blank(facts.form, facts.station, _wording(facts), filling_of(facts))
    stamp = POST_STAMP if facts.station_is_post else STAMP
    return replace(blank, stamp=stamp, marks=facts.marks, rows=checked_rows(facts))


def reserve_blank(form: Form, station: str) -> Blank:
    return _blank(form, station, WORDINGS[form], None)


def filled_body(facts: BlankFacts) -> tuple[Paragraph, ...]:
    """The body alone, which a draft has too."""
    return _paragraphs(_wording(facts).body, filling_of(facts))


def checked_rows(facts: BlankFacts) -> tuple[WarningRow, ...]:
    for row in facts.rows:
        if not row.place.strip():
            raise MissingValueError("place")
        if not row.term.strip():
            raise MissingValueError("term")
    return facts.rows


def _wording(facts: BlankFacts) -> Wording:
    wording = WORDINGS[facts.form]
    if facts.form is not Form.DU_55:
        return wording
    if facts.notice is None:
        raise MissingValueError("notice")
    notice = (NOTICES[facts.notice],)
    return replace(wording, body=notice, stub_body=notice)


def _blank(form: Form, station: str, wording: Wording, filling: Filling | None) -> Blank:
    if not station.strip():
        raise MissingValueError("station")
    return Blank(
        form=form,
        station=station,
        date=spans(DATE, filling),
        preface=_paragraphs(wording.preface, filling),
        stub=Half(spans(wording.stub_title, filling), _paragraphs(wording.stub_body, filling)),
        main=Half(spans(wording.title, filling), _paragraphs(wording.body, filling)),
        signer=spans(wording.signer, filling),
        signed_by=spans("{signed_by}", filling),
        hint=STRIKE_HINT if wording.has_alternatives else "",
    )


def _paragraphs(items: tuple[Item, ...], filling: Filling | None) -> tuple[Paragraph, ...]:
    return tuple(Paragraph(spans(item.words, filling), item.label) for item in items)
