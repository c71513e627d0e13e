"""Rows and files for the set-up tests."""

from html import unescape
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.utils.html import strip_tags

from journals.ledger.models import Entry

STATIONS = "Код ЕСР;Название;Тип\n"
SECTIONS = "Нечётные от;Нечётные до;Число путей;Средства связи;Время хода;Км начала;Км конца\n"
STAFF = "Логин;Фамилия;Должность;Станции;Пароль\n"
GUIDE = """"1) участок 99-001 ""ЛЕС - ЛУГ"" (Основной тарифный участок)",,,
№ п/п,Коды,от станции,до ст. Лес
1.,010002,Лес,0 км
2.,010017,ОП Дачи,4 км
3.,010021,Пут. пост 10 км,10 км
4.,010843,Луг,25 км
"2) участок 99-002 ""ЛУГ - ДАЧИ"" (Малодеятельный)",,,
№ п/п,Коды,от станции,до ст. Луг
1.,010843,Луг,0 км
2.,010036,ОП Сады,4 км
"""


def station(code, **more):
    return {"code": code, "name": f"Станция {code}"} | more


def section(odd_from, odd_to, **more):
    usual = {"tracks": 1, "signalling": "telephone", "run_minutes": 10, "km_from": 0, "km_to": 10}
    return {"code": f"{odd_from}-{odd_to}", "odd_from": odd_from, "odd_to": odd_to} | usual | more


def upload(content):
    return SimpleUploadedFile("file", content.encode() if isinstance(content, str) else content)


def words(response):
    return " ".join(unescape(strip_tags(response.content.decode())).split())


def refusal(run, *arguments, **options):
    entries = Entry.objects.count()
    with pytest.raises(CommandError) as caught:
        run(*arguments, **options)
    assert Entry.objects.count() == entries
    return str(caught.value).splitlines()[1:]


def sample(name):
    return (Path(__file__).parents[1] / "files" / "samples" / f"{name}.csv").read_text("utf-8")
