"""Which chapter of the manual each page of the product links to."""

from fnmatch import fnmatchcase

# The first pattern that fits the page's path wins.
TOPICS = {
    "/login": "about#как-войти",
    "/desk": "desk",
    "/desk/*": "desk",
    "/p": "printing#как-проверить-действует-ли-бланк",
    "/p/*": "printing#как-проверить-действует-ли-бланк",
    "/print/*": "printing",
    "/board": "board",
    "/board/book": "orders#как-прочитать-и-напечатать-ду-58",
    "/graph": "report#как-читать-график",
    "/report": "report#как-получить-отчёт",
    "/inspect": "inspector#как-найти-запись",
    "/inspect/train": "inspector#как-проследить-рейс-поезда",
    "/inspect/line": "inspector#как-узнать-что-было-на-перегоне",
    "/inspect/irregular": "inspector#как-разобрать-нарушения-и-отказы",
    "/inspect/refusal*": "inspector#как-разобрать-нарушения-и-отказы",
    "/inspect/journals": "inspector#как-проверить-журналы-станции",
    "/setup/first/*": "admin-install",
    "/setup": "admin-setup",
    "/setup/history": "admin-setup",
    "/setup/stations/*/tracks": "admin-setup#как-завести-таблицу-путей",
    "/setup/stations*": "admin-setup#как-добавить-станцию",
    "/setup/sections*": "admin-setup#как-добавить-перегон",
    "/setup/cases": "admin-setup#как-проверить-падежи",
    "/setup/categories": "admin-setup#как-изменить-категории-поездов",
    "/setup/import": "admin-import#как-загрузить-таблицу",
    "/setup/guide": "admin-import#как-взять-участок-из-тарифного-руководства",
    "/setup/timetable": "admin-timetable",
    "/setup/staff*": "admin-staff",
    "/audit": "admin-staff#как-читать-аудит",
    "/status": "admin-status",
}


def topic_of(path: str) -> str:
    return next((topic for pattern, topic in TOPICS.items() if fnmatchcase(path, pattern)), "")
