from django.test import Client

from journals.ledger import state
from journals.ledger.models import RefusedCommand
from journals.network.models import Section, Station, User
from journals.rules.world import World
from tests.setup.samples import section, station, words
from tests.support.api import PASSWORD, Api


def place(code, **more):
    return station(code, kind="station", journal="electronic") | more


def test_a_line_is_entered_changed_and_deleted_with_its_history(pages):
    lists = {"tracks": "I, II, 3", "counters": "ПС Н, Ч\r\n\r\nСтрелка 1", "park_signing": "on"}
    pages.post("/setup/stations/new", place("ЛЕС", name="Лес", **lists))
    pages.post("/setup/stations/new", place("B", name="Луг", journal="paper"))
    assert "Без перегонов: Лес, Луг." in words(pages.get("/setup"))
    pages.post("/setup/sections/new", section("ЛЕС", "B", km_to="12,45"))
    assert "Нет ДСП: Лес." in words(pages.get("/setup"))
    setup = Station.objects.get(code="ЛЕС").setup
    assert (setup.tracks, setup.counters) == (("I", "II", "3"), ("ПС Н, Ч", "Стрелка 1"))
    assert setup.park_signing
    pages.post("/setup/sections/ЛЕС-B", section("ЛЕС", "B", km_to="12,45", tracks=2))
    assert "Сначала удалите его" in words(pages.post("/setup/stations/B/delete", follow=True))
    pages.post("/setup/sections/ЛЕС-B/delete")
    pages.post("/setup/stations/B/delete")
    history = [str(each.difference) for each in pages.get("/setup/history").context["records"]]
    assert history[:3] == [
        "Удаление: станция Луг",
        "Удаление: перегон Лес — Луг",
        "Изменение: перегон Лес — Луг. Число путей: было «1», стало «2»",
    ]


def test_faults_stand_beside_their_fields(pages):
    def faults(address, values):
        return set(pages.post(address, values).context["form"].errors)

    for code in "AB":
        pages.post("/setup/stations/new", place(code))
    pages.post("/setup/sections/new", section("A", "B"))
    post = place("V", kind="auxiliary_post", section="A-B")
    assert faults("/setup/stations/new", place("010003")) == {"code"}
    assert faults("/setup/stations/new", place("a", name="Другая")) == {"code"}
    assert faults("/setup/stations/new", place("C", tracks="1-5")) == {"tracks"}
    assert faults("/setup/stations/new", post | {"km": "11"}) == {"km"}
    assert faults("/setup/sections/new", section("B", "A")) == {"odd_to"}
    assert faults("/setup/sections/new", section("A", "A")) == {"odd_to"}
    assert faults("/setup/sections/A-B", section("A", "B", run_minutes="0")) == {"run_minutes"}
    assert (Station.objects.count(), Section.objects.count()) == (2, 1)


def test_tracks_change_on_both_sides_of_a_block_post(pages, admin):
    stations = [station("A"), station("P", kind="block_post"), station("B")]
    admin.post("/network/import", stations=stations, sections=[section(*"AP"), section(*"PB")])
    pages.post("/setup/sections/A-P", section(*"AP", tracks=2))
    assert [each.layout.tracks for each in Section.objects.all()] == [2, 2]


def test_a_held_line_and_history_are_explained(pages, railway):
    line = railway()
    line.agree(2001)
    address = f"/setup/sections/{line.ab}"
    changed = section(line.code("a"), line.code("b"))
    assert "не свободен (поезд № 2001)" in words(pages.post(address, changed))
    assert RefusedCommand.objects.get().code == "line_reserved"
    line.send_off(2001)
    line.take_in(2001)
    assert "уже есть в журналах" in words(pages.post(f"{address}/delete", follow=True))


def test_a_person_is_added_reset_and_switched_off(pages):
    person = {"username": "dsp", "surname": "Иванова", "role": "duty_officer"}
    first = pages.post("/setup/staff/new", person).context["password"]
    user = User.objects.get(username="dsp")
    assert user.check_password(first)
    second = pages.post(f"/setup/staff/{user.pk}/password").context["password"]
    assert Api().signed_in("dsp", second).token
    pages.post(f"/setup/staff/{user.pk}", person)
    user.refresh_from_db()
    assert (user.is_active, user.check_password(second)) == (False, True)


def test_the_last_admin_stays_and_stays_signed_in(pages):
    address = f"/setup/staff/{User.objects.get().pk}"
    values = {"surname": "Орлова", "role": "admin"}
    assert "хотя бы один администратор" in words(pages.post(address, values))
    changed = values | {"is_active": "on", "password": PASSWORD + "!"}
    assert "Сохранено: Орлова" in words(pages.post(address, changed, follow=True))


def test_categories_are_replaced_unless_they_overlap(pages):
    rows = {"0-first": 1, "0-last": 99, "0-name": "скорый", "0-key": "passenger"}
    rows |= {"0-carries_people": "on", "11-first": 99, "11-last": 200, "11-name": "грузовой"}
    assert "Номер 99 входит в две" in words(pages.post("/setup/categories", rows))
    assert "меньше первого" in words(pages.post("/setup/categories", rows | {"0-first": 100}))
    pages.post("/setup/categories", rows | {"11-first": 100})
    assert [
        (each.key, each.last, each.carries_people) for each in state.read(World.categories)
    ] == [
        ("passenger", 99, True),
        ("freight", 200, False),
    ]


def test_only_an_admin_gets_in(railway):
    line, officer = railway(), Client()
    user = User.objects.get(username=line.username("a"))
    officer.force_login(user)
    paths = ["", "/history", "/categories", "/import", "/import/line.xlsx", "/guide", "/staff"]
    paths += [f"/staff/{user.pk}{end}" for end in ("", "/password", "/unlock")]
    for table, code in (("stations", line.code("a")), ("sections", line.ab)):
        paths += [f"/{table}{end}" for end in ("", "/new", f"/{code}", f"/{code}/delete")]
    assert {officer.post(f"/setup{path}").status_code for path in paths} == {403}
    assert {Client().post(f"/setup{path}").status_code for path in paths} == {302}


def test_issuing_warnings_is_offered_as_on_and_kept_as_chosen(pages):
    pages.post("/setup/stations/new", place("A", issues_warnings="on"))
    pages.post("/setup/stations/new", place("B"))
    forms = (pages.get(f"/setup/stations/{code}").context["form"] for code in ("new", "A", "B"))
    assert [form["issues_warnings"].value() for form in forms] == [True, True, False]


def test_a_sections_checks_are_offered_as_on_and_off_where_a_call_omits_them(pages, admin):
    def checks(address):
        form = pages.get(address).context["form"]
        return [form[name].value() for name in ("arrivals_reported", "full_checks")]

    admin.post("/network/import", stations=[station(c) for c in "AB"], sections=[section(*"AB")])
    assert checks("/setup/sections/new") == [True, True]
    assert checks("/setup/sections/A-B") == [False, False]
    pages.post("/setup/sections/A-B", section(*"AB", full_checks="on"))
    admin.post("/network/import", sections=[section(*"AB")])
    assert checks("/setup/sections/A-B") == [False, True]
