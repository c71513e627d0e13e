"""The timetable's page. As with the other imports, the browser sends the file with each step."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from journals.desk.pages import page
from journals.network.authors import Author
from journals.network.files.cells import MAX_FILE_BYTES, MEGABYTE
from journals.network.files.problems import FileRefused, refused
from journals.rules.people import Role
from journals.setup.views.imports import upload
from journals.timetable.importing import import_timetable, in_force

_SAMPLE = """Поезд;Станция;Прибытие;Отправление;Дни;Период;Путь\r
6001;Софрино;;23:40;пн-пт;01.06.2030 - 31.08.2030;3\r
6001;Пушкино;23:55;00:02;;;\r
6001;Мытищи;00:17;;;;\r
2002;Пушкино;10:15;10:15;ежедневно;;\r
"""


@page(Role.ADMIN)
def timetable(request: HttpRequest, author: Author) -> HttpResponse:
    if request.method != "POST":
        context = {"edition": in_force(), "limit": MAX_FILE_BYTES}
        return render(request, "setup/timetable.html", context)
    seen, name = request.POST.get("seen", ""), request.POST.get("name", "")
    try:
        if len(data := upload(request)) > MAX_FILE_BYTES:
            raise refused(
                f"Файл больше {MAX_FILE_BYTES // MEGABYTE} МБ. "
                "Загрузите его на сервере командой import_timetable."
            )
        report = import_timetable(author.person, data, name, dry_run=not seen, seen=seen)
    except FileRefused as refusal:
        return render(request, "setup/_report.html", {"refusal": refusal})
    return render(request, "setup/_timetable.html", {"report": report})


@page(Role.ADMIN)
def sample(request: HttpRequest, author: Author) -> HttpResponse:
    response = HttpResponse(_SAMPLE.encode("utf-8-sig"), "text/csv; charset=utf-8")
    response["Content-Disposition"] = 'attachment; filename="timetable.csv"'
    return response
