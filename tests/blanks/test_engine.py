import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from forms_du.blanks import PrintOptions, render_blank
from forms_du.engine import ForbiddenUrlError, render_pdf, stylesheet_text, warm_up
from journals.rules.blank_facts import Form
from tests.blanks.samples import facts
from tests.support.pdf import pdf_text, poppler


@pytest.mark.parametrize(
    "html",
    ['<img src="{}">', '<link rel="stylesheet" href="{}">', '<link rel="attachment" href="{}">'],
)
def test_a_document_cannot_pull_in_a_file(tmp_path, html):
    picture = tmp_path / "picture.png"
    Image.new("L", (1, 1)).save(picture)
    with pytest.raises(ForbiddenUrlError, match=r"picture\.png"):
        render_pdf(html.format(picture.as_uri()), "blank")


def test_only_the_bundled_fonts_are_embedded():
    warm_up()
    listing = poppler(render_blank(facts(Form.DU_54), PrintOptions()), "pdffonts", "-").decode()
    names = {line.split()[0].partition("+")[2] for line in listing.splitlines()[2:]}
    assert names == {"PT-Serif", "PT-Sans-Bold"}


def test_threads_get_each_their_own_blank():
    trains = [str(train) for train in range(3001, 3009)]
    with ThreadPoolExecutor(4) as pool:
        pdfs = pool.map(lambda n: render_blank(facts(Form.DU_50, train=n), PrintOptions()), trains)
    for train, pdf in zip(trains, pdfs, strict=True):
        assert [other for other in trains if other in pdf_text(pdf)] == [train]


def test_an_archival_variant_declares_itself():
    pdf = render_pdf("<p>Журнал</p>", "blank", pdf_variant="pdf/a-3b")
    assert b"pdfaid" in poppler(pdf, "pdfinfo", "-meta", "-")


def test_the_stylesheet_for_a_browser_carries_the_fonts():
    assert stylesheet_text("blank").count("@font-face") == 4


def test_importing_the_blanks_does_not_import_weasyprint():
    code = "import sys, forms_du.blanks; print('weasyprint' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
