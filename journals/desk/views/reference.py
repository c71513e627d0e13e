"""A blank's present status, for whoever holds the sheet."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from journals.desk.pages import page
from journals.manual import views as manual
from journals.network.authors import Author
from journals.network.models import Section
from journals.permits.models import Permit, Print

_MISREAD = str.maketrans("OILАВСЕНКМОРТХУ", "011ABCEHKM0PTXY", " -")


@page()
def permit_status(request: HttpRequest, author: Author, code: str = "") -> HttpResponse:
    """Open to the issuing station and to those along the train's way."""
    typed = code or request.GET.get("code", "")[:40]
    short_code = "".join(filter(str.isalnum, typed.upper().translate(_MISREAD)))
    found = Permit.objects.filter(short_code=short_code, number__isnull=False).order_by("-at")
    permit = next((each for each in found if _may_see(author, each)), None)
    prints = Print.objects.filter(permit=permit.id).order_by("position") if permit else ()
    context = {"typed": typed, "permit": permit, "prints": prints}
    status = 404 if typed and permit is None else 200
    return render(request, "desk/permit.html", context, status=status)


def _may_see(author: Author, permit: Permit) -> bool:
    sections = Section.objects.filter(code__in=[permit.section, *permit.sections])
    return author.sees(permit.station, *(code for each in sections for code in each.stations))


guide = manual.contents  # its released name
