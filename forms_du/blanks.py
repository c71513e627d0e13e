"""The seven blanks as PDF."""

from collections.abc import Sequence

from forms_du import artwork
from forms_du.engine import render_pdf, render_together, tight_html
from forms_du.markup import markup, words
from forms_du.options import PrintOptions
from forms_du.refill import render_refilled
from journals.rules.blank_facts import BlankFacts, Form
from journals.rules.blanks import Blank, Half, Kind, Paragraph, filled_blank, reserve_blank
from journals.rules.blanks.wording import NO_WARNINGS, WARNING_COLUMNS

STYLESHEET = "blank"
MOST_COPIES = 50
RESERVE_ROWS = 4


def render_blank(facts: BlankFacts, options: PrintOptions) -> bytes:
    """Raises MissingValueError rather than print a draft or a blank with a gap in it."""
    return render_refilled(blank_html(facts, options), STYLESHEET)


def render_blanks(blanks: Sequence[tuple[BlankFacts, PrintOptions]]) -> bytes:
    """Blanks that travel together, each on a sheet of its own."""
    if len(blanks) == 1:
        return render_blank(*blanks[0])
    return render_together([blank_html(facts, options) for facts, options in blanks], STYLESHEET)


def blank_html(facts: BlankFacts, options: PrintOptions) -> str:
    """The blank without its styles, which are `engine.stylesheet_text("blank")`."""
    return _html(filled_blank(facts), options, number=str(facts.number))


def render_reserve(form: Form, station_name: str, copies: int, options: PrintOptions) -> bytes:
    """Blanks to fill in by hand. They are not permits yet, so they have no status and no code."""
    if not 1 <= copies <= MOST_COPIES:
        raise ValueError(f"A reserve is printed in 1 to {MOST_COPIES} copies, not {copies}")
    return render_pdf(reserve_html(form, station_name, copies, options), STYLESHEET)


def reserve_html(form: Form, station_name: str, copies: int, options: PrintOptions) -> str:
    paper = PrintOptions(tinted=options.tinted, on_a4=options.on_a4, training=options.training)
    return _html(reserve_blank(form, station_name), paper, copies=copies)


def _html(blank: Blank, options: PrintOptions, *, number: str = "", copies: int = 1) -> str:
    context = _wording(blank) | _paper(blank.form, options)
    context |= {"number": number, "is_reserve": not number, "copies": range(copies)}
    template = "warnings" if blank.form is Form.DU_61 else "permit"
    return tight_html(f"blanks/{template}.html", context)


def _wording(blank: Blank) -> dict[str, object]:
    return {
        "blank": blank,
        "code": blank.form.lower(),
        "date": words(blank.date),
        "stub": _half(blank.stub, blank.preface),
        "main": _half(blank.main, blank.preface),
        "signer": markup(blank.signer),
        "signed_by": words([span for span in blank.signed_by if span.kind is Kind.FILLED]),
        "columns": WARNING_COLUMNS,
        "no_warnings": NO_WARNINGS,
        "reserve_rows": range(RESERVE_ROWS),
    }


def _half(half: Half, preface: Sequence[Paragraph]) -> dict[str, object]:
    return {
        "title": words(half.title),
        "paragraphs": [(part, markup(part.spans)) for part in (*preface, *half.body)],
    }


def _paper(form: Form, options: PrintOptions) -> dict[str, object]:
    # A list of warnings may be long, so it takes the whole of an A4 sheet.
    height = artwork.A4_HEIGHT if options.on_a4 and form is Form.DU_61 else artwork.A5_HEIGHT
    cautions = options.cautions
    return {
        "options": options,
        "height": height,
        "cautions": cautions,
        "tint": artwork.TINTS.get(form) if options.tinted else None,
        "stripes": artwork.stripes(form, height) if options.tinted else None,
        "word_across": artwork.word_across(cautions[0].word) if cautions else None,
        "qr": artwork.qr_image(options.check_url) if options.check_url else "",
    }
