from PIL import ImageChops

from forms_du.blanks import blank_html
from forms_du.engine import render_pdf
from tests.support.pdf import drawn_text, pdf_image, poppler


def assert_as_if_fresh(pdf, facts, options):
    """The same words, pixels and title as a blank that is laid out from nothing."""
    fresh = render_pdf(blank_html(facts, options), "blank")
    assert drawn_text(pdf) == drawn_text(fresh)
    assert ImageChops.difference(pdf_image(pdf), pdf_image(fresh)).getbbox() is None
    assert f"№ {facts.number}," in poppler(pdf, "pdfinfo", "-").decode()
