"""The set-up forms. They collect and label; the API's bodies and the ledger judge."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django import forms
from django.conf import settings
from rest_framework.exceptions import ValidationError

from journals.api.problems import flattened
from journals.network import words
from journals.network.files import values
from journals.network.files.guide import PointKind, Stretch
from journals.network.files.guide_line import MAX_SPEED
from journals.network.models import Section, Station
from journals.rules.layout import ROMAN, PlaceKind
from journals.rules.people import TITLES
from journals.rules.refusals import Invalid, Refusal

_CHOOSE = ("", "— выберите —")
_TAKEN_AS = {"station": PointKind.STATION, "post": PointKind.BLOCK_POST, "skip": PointKind.SKIPPED}
_POINT_KINDS = {
    PointKind.STATION: "станция",
    PointKind.BLOCK_POST: "путевой пост",
    PointKind.HALT: "остановочный пункт: пропустить",
    PointKind.TARIFF: "тарифная точка: пропустить",
    PointKind.AUXILIARY_POST: "вспомогательный пост: пропустить",
    PointKind.SKIPPED: "пропустить",
}


def _text(label: str, hint: str = "", *, required: bool = False, **attrs: Any) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "off", **attrs})
    return forms.CharField(label=label, help_text=hint, required=required, widget=widget)


def _number(label: str, hint: str = "", *, required: bool = True) -> forms.CharField:
    return _text(label, hint, required=required, inputmode="decimal")


def _choice(label: str, names: Mapping[Any, str], hint: str = "") -> forms.ChoiceField:
    choices = [(str(key), name) for key, name in names.items()]
    return forms.ChoiceField(label=label, choices=choices, help_text=hint)


def _flag(label: str, hint: str = "") -> forms.BooleanField:
    return forms.BooleanField(label=label, help_text=hint, required=False)


def _password(label: str, hint: str = "", *, required: bool = False) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(
        label=label, help_text=hint, required=required, strip=False, widget=widget
    )


def _tracks() -> forms.ChoiceField:
    return _choice("Число главных путей", {count: str(count) for count in ROMAN})


def _signalling() -> forms.ChoiceField:
    return _choice("Средства сигнализации и связи", dict([_CHOOSE]) | words.SIGNALLING_NAMES)


def _two_way() -> forms.BooleanField:
    return _flag("Двусторонняя блокировка", "По каждому пути есть сигналы в обе стороны.")


def _separate() -> forms.BooleanField:
    return _flag("Отдельная линия", "Идёт рядом с уже заведённой, но по своим путям.")


def _check(key: str, hint: str) -> forms.BooleanField:
    """Offered as on; a known section shows what it has."""
    return forms.BooleanField(label=words.CHECKS[key], help_text=hint, required=False, initial=True)


def _arrivals_reported() -> forms.BooleanField:
    hint = "Снимите, если на двухпутном перегоне с АБ или АЛСО местный акт этого не требует."
    return _check("arrivals_reported", hint)


def _full_checks() -> forms.BooleanField:
    hint = (
        "Приказ о свободности пути — по любому пути двусторонней блокировки; ключ-жезл — только "
        "по правильному пути; чётная сумма жезлов; блокировку восстанавливают после записи "
        "об устранении в ДУ-46."
    )
    return _check("full_checks", hint)


def _station_choices(*, ends_only: bool = False) -> list[tuple[str, str]]:
    return [
        (each.code, f"{each.name} ({each.code})")
        for each in Station.objects.order_by("name", "code")
        if not (ends_only and each.place.kind is PlaceKind.AUXILIARY_POST)
    ]


class SetupForm(forms.Form):
    def offer(self, name: str, choices: list[tuple[str, str]]) -> None:
        field = self.fields[name]
        if isinstance(field, forms.ChoiceField):
            field.choices = choices

    @contextmanager
    def showing_faults(self) -> Iterator[None]:
        """A body's, the planner's or a rule's objection appears beside its field."""
        try:
            yield
        except ValidationError as error:
            for path, message in flattened(error.detail):
                self._fault(path[0], message)
        except Invalid as error:
            self._fault(error.field.split(".")[-1], error.message)
        except Refusal as refusal:
            self.add_error(None, refusal.detail)

    def _fault(self, name: str, message: str) -> None:
        self.add_error(name if name in self.fields else None, message)


class StationForm(SetupForm):
    name = _text("Название", "Так оно печатается в бланках.", required=True)
    genitive = _text("Название после «из»", "«Лес из Сосновой». Если пусто, система подберёт.")
    code = _text("Код ЕСР", "Шесть цифр. Если кода нет — краткий код с буквы.", required=True)
    kind = _choice("Тип", words.KINDS)
    journal = _choice(
        "Журнал ведётся",
        words.JOURNALS,
        "За соседа «на бумаге» пишет наш ДСП, за станцию без дежурного отвечает ДНЦ.",
    )
    section = forms.ChoiceField(label="Перегон, на котором стоит пост", required=False)
    km = _number("Километр поста", required=False)
    district = _text("Диспетчерский участок", "Если пусто — тот же, что у соседних станций.")
    centralised = _flag("Диспетчерская централизация", "Журнал ведёт поездной диспетчер.")
    tracks = _text(
        "Станционные пути", "Через запятую: I, II, 3. Их занятость учитывают по таблице путей."
    )
    signals = _text("Светофоры", "Через запятую: Н, Ч, Н1, Ч2.")
    counters = forms.CharField(
        label="Счётчики",
        help_text="По одному в строке. Их показания записывают при сдаче дежурства.",
        required=False,
        widget=forms.Textarea({"rows": 3}),
    )
    tinted_blanks = _flag(words.OPTIONS["tinted_blanks"], "Снимите, если бумага уже цветная.")
    blanks_on_a4 = _flag(words.OPTIONS["blanks_on_a4"])
    park_signing = _flag(words.OPTIONS["park_signing"])
    extra_columns = _flag(words.OPTIONS["extra_columns"], "В журнале движения поездов.")
    issues_warnings = _flag(
        words.OPTIONS["issues_warnings"],
        "Если впереди действует предупреждение, поезд без ДУ-61 не отправить.",
    )
    reads_orders_back = _flag(words.OPTIONS["reads_orders_back"], "ИДП, прил. 19, п. 7.")
    wrong_line_needs_owner = _flag(words.OPTIONS["wrong_line_needs_owner"], "ИДП, п. 55.")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        sections = Section.objects.order_by("name").values_list("code", "name")
        self.offer("section", [_CHOOSE, *sections])
        self.fields["code"].disabled = "code" in self.initial

    def stated(self) -> dict[str, Any]:
        stated = dict(self.cleaned_data)
        for name in ("section", "km"):
            if stated["kind"] != PlaceKind.AUXILIARY_POST or not stated[name]:
                del stated[name]
        for name in {"district", "genitive"}.difference(self.changed_data):
            del stated[name]
        readers: dict[str, Callable[[str], list[str]]] = {
            "tracks": values.short_names,
            "signals": values.short_names,
            "counters": lambda text: [*dict.fromkeys(filter(str.strip, text.splitlines()))],
        }
        for name, read in readers.items():
            text = stated.pop(name)
            try:
                if name in self.changed_data:
                    stated[name] = read(text)
            except ValueError as error:
                raise Invalid(name, str(error)) from error
        return stated


class SectionForm(SetupForm):
    odd_from = forms.ChoiceField(label="Нечётные поезда идут от станции")
    odd_to = forms.ChoiceField(label="к станции")
    km_from = _number("Километр первой станции", "Например, 112,45.")
    km_to = _number("Километр второй станции", "Может быть и меньше первого.")
    tracks = _tracks()
    signalling = _signalling()
    run_minutes = _number("Время хода, мин", "По нему видно, что поезд задерживается.")
    least_interval = _number(
        "Наименьший интервал вслед, мин", "По местному акту, если он есть.", required=False
    )
    two_way = _two_way()
    arrivals_reported = _arrivals_reported()
    full_checks = _full_checks()
    separate = _separate()

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        ends = [_CHOOSE, *_station_choices(ends_only=True)]
        self.offer("odd_from", ends)
        self.offer("odd_to", ends)


class NamedForm(SetupForm):
    surname = _text("Фамилия", "Ею подписываются записи и бланки.", required=True)
    initials = _text("Инициалы", "Например, А. П.")
    username = _text("Имя пользователя", "Для входа: буквы и цифры без пробелов.", required=True)


class FirstAdminForm(NamedForm):
    password = _password("Пароль", "Не короче 8 знаков, не из одних цифр.", required=True)
    repeated = _password("Пароль ещё раз", required=True)


class PersonForm(NamedForm):
    role = _choice("Должность", TITLES, "Ревизор только читает; администратор в журналы не пишет.")
    password = _password("Пароль", "Если пусто, система придумает его и покажет один раз.")
    directory = _flag("Вход через каталог", "Пароль проверяет каталог дороги, здесь его не задают.")
    is_active = _flag("Вход разрешён", "Уволенного не удаляют, а отключают: записи остаются.")
    stations = forms.MultipleChoiceField(
        label="Закреплённые станции", required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.offer("stations", _station_choices())
        if not (settings.DIRECTORY or self.initial.get("directory")):
            del self.fields["directory"]
        if "username" in self.initial:
            self.fields["username"].disabled = True
            self.fields["password"].help_text = "Если пусто, остаётся прежним."
        else:
            del self.fields["is_active"]


class CategoryForm(SetupForm):
    first = _text("С номера", inputmode="numeric", size=6)
    last = _text("По номер", inputmode="numeric", size=6)
    name = _text("Категория", size=36)
    carries_people = _flag("С людьми")
    key = forms.CharField(required=False, widget=forms.HiddenInput)


class TrackForm(SetupForm):
    name = _text("Номер пути", size=6)
    length_wagons = _text("Вместимость, усл. вагонов", inputmode="numeric", size=5)
    passenger = forms.NullBooleanField(
        label="Для поездов с людьми",
        widget=forms.Select(choices=[(None, "—"), (True, "да"), (False, "нет")]),
    )
    explosives = _flag("Для поездов с ВМ")
    oversize = _flag("Для негабаритных грузов")
    divided = _flag("Разделён маршрутным светофором")
    non_public = _flag("Необщего пользования")


class LineForm(SetupForm):
    """What the distance guide does not say about a stretch."""

    first = forms.ChoiceField(label="От станции", required=False)
    last = forms.ChoiceField(label="До станции", required=False)
    odd_from_first = _choice(
        "Нечётные поезда идут", {1: "от первой станции", 0: "к первой станции"}
    )
    tracks = _tracks()
    signalling = _signalling()
    speed = forms.IntegerField(
        label="Средняя скорость, км/ч",
        help_text="По ней считается время хода.",
        min_value=1,
        max_value=MAX_SPEED,
    )
    first_km = forms.FloatField(label="Километр первой станции", localize=True)
    km_rising = _choice("Километры от неё", {1: "растут", 0: "убывают"})
    two_way = _two_way()
    separate = _separate()
    arrivals_reported = _arrivals_reported()
    full_checks = _full_checks()

    def __init__(self, stretch: Stretch, data: Mapping[str, Any] | None) -> None:
        super().__init__(data, initial={"speed": 50, "first_km": 0})
        self.kinds = {
            point.code: kind
            for point in stretch.points
            if (kind := _TAKEN_AS.get(self.data.get(f"point-{point.code}", "")))
        }
        self.points = [
            {"point": point, "usual": _POINT_KINDS[point.kind], "kind": self.kinds.get(point.code)}
            for point in stretch.points
        ]
        self.point_choices = [(key, kind, _POINT_KINDS[kind]) for key, kind in _TAKEN_AS.items()]
        ends = [(point.code, point.name) for point in stretch.taking(self.kinds).stations]
        self.offer("first", [("", "первой на участке"), *ends])
        self.offer("last", [("", "последней на участке"), *ends])

    def stated(self) -> dict[str, Any]:
        stated = self.cleaned_data
        flags = {name: stated[name] == "1" for name in ("odd_from_first", "km_rising")}
        return stated | flags | {"tracks": int(stated["tracks"]), "kinds": self.kinds}
