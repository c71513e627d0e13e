"""The words of the 2022 recommended samples, in the notation of `spans`."""

from dataclasses import dataclass

from journals.rules.blank_facts import Form, NoticeKind


@dataclass(frozen=True, slots=True)
class Item:
    """A paragraph; `label` is the number or letter of an item that the officer chooses."""

    words: str
    label: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Wording:
    title: str
    stub_title: str
    body: tuple[Item, ...]
    stub_body: tuple[Item, ...]
    preface: tuple[Item, ...] = ()
    signer: str = "Дежурный по{park?} железнодорожной станции"
    has_alternatives: bool = True


DATE = "«{day}» {month} {year} г. {hour} ч {minute} минут"
STAMP = "Железнодорожная станция"
POST_STAMP = "Пост"
STRIKE_HINT = "(ненужное зачеркнуть)"
NO_WARNINGS = "Предупреждений нет"
WARNING_COLUMNS = (
    "Место действия предупреждения (км, пикет, железнодорожная станция)",
    "Время действия предупреждения",
    "Скорость не более (км/ч)",
    "Остановиться у красного сигнала, а при его отсутствии следовать со скоростью не более (км/ч)",
    "Другие особые условия следования поезда",
)

_PERMISSION = "РАЗРЕШЕНИЕ № {number}"
_PERMISSION_STUB = "КОРЕШОК РАЗРЕШЕНИЯ № {number}"
_ITEM_STUB = (Item("Разрешение выдано на поезд № {train} с заполнением пункта {item}."),)
_EXIT_OR_ROUTE = "[!route:выходного] ([route:маршрутного])"

DU_50 = Wording(
    title="ПУТЕВАЯ ЗАПИСКА",
    stub_title="КОРЕШОК ПУТЕВОЙ ЗАПИСКИ",
    body=(
        Item(
            "Разрешаю [!banker:поезду] ([banker:толкачу поезда]) № {train} отправиться "
            "с {station_track} пути по {line} пути и следовать "
            "[!returns:до входного сигнала станции {destination}] ([returns:до {to_km} км]) "
            "[returns:с возвращением обратно]."
        ),
        Item("[!block_works:Системы интервального регулирования не действуют.]"),
    ),
    stub_body=(Item("Выдана [!banker:на поезд № {train}] ([banker:толкачу поезда № {train}])."),),
)

DU_52 = Wording(
    title=_PERMISSION,
    stub_title=_PERMISSION_STUB,
    body=(
        Item(
            "[first_item:Разрешаю [!banker:поезду]/[banker:толкачу поезда] № {train} отправиться "
            "с {station_track} пути по {line} пути при закрытом [!route:[!post:выходном]] "
            "([!route:[post:проходном]][never:,] [route:маршрутном]) светофоре{signal?} "
            "и следовать [to_signal:до [!route:[!to_post:входного]] "
            "([!route:[to_post:проходного]][never:,] [route:выходного]) светофора "
            "[!limit_is_post:станции]/[limit_is_post:блок-поста] {limit}][never:,] "
            "[!to_signal:до {to_km} км с возвращением обратно].]",
            "I",
        ),
        Item(
            "[!first_item:Разрешаю поезду № {train} отправиться с {station_track} пути "
            "по открытому [!group:[!route:выходному]] ([group:групповому][never:,] "
            "[route:маршрутному]) светофору{signal?} с {station_track} пути.]",
            "II",
        ),
    ),
    stub_body=_ITEM_STUB,
    signer="Дежурный по [!post:железнодорожной станции]/[post:блок-посту]",
)

DU_54 = Wording(
    title=_PERMISSION,
    stub_title=_PERMISSION_STUB,
    body=(
        Item(
            "[first_item:Разрешаю поезду № {train} отправиться с {station_track} пути "
            "по {line} пути при запрещающем показании " + _EXIT_OR_ROUTE + " светофора{signal?} "
            "и со скоростью не свыше 20 км/ч с особой бдительностью и готовностью немедленно "
            "остановиться, если встретится препятствие для дальнейшего движения, следовать "
            "[!to_cab_signal:до [!route:первого проходного] ([route:выходного]) светофора] "
            "[!cab:и далее по сигналам автоблокировки] "
            "([to_cab_signal:до принятия сигналов автоматической локомотивной сигнализации, "
            "а далее руководствоваться сигналами автоматической локомотивной сигнализации]).]",
            "I",
        ),
        Item(
            "[first_item:Настоящее разрешение дает право проследовать только запрещающее "
            "показание " + _EXIT_OR_ROUTE + " светофора железнодорожной станции.]"
        ),
        Item(
            "[!first_item:Разрешаю поезду № {train} отправиться с {station_track} пути "
            "по открытому [!route:выходному] ([route:маршрутному]) [never:{signal}] "
            "групповому светофору [named_signal:{signal}] "
            "и следовать далее по сигналам автоблокировки.]",
            "II",
        ),
    ),
    stub_body=_ITEM_STUB,
)

_SENT = "Отправил к Вам в {hour} ч {minute} минут поезд № {train}"
NOTICES = {
    NoticeKind.EXPECT_TRAIN: Item(_SENT + ". По прибытии его ожидаю от Вас поезд.", "А"),
    NoticeKind.ANOTHER_TRAIN: Item(
        _SENT + ", после которого в {next_hour} ч {next_minute} минут "
        "отправляю еще поезд № {next_train}.",
        "Б",
    ),
    NoticeKind.SEND_YOURS: Item("Ожидаю от Вас поезд.", "В"),
}

DU_55 = Wording(
    title="ИЗВЕЩЕНИЕ № {number}",
    stub_title="КОРЕШОК ИЗВЕЩЕНИЯ № {number}",
    preface=(
        Item(
            "О движении поезда на однопутных перегонах при перерыве всех систем "
            "интервального регулирования и связи."
        ),
        Item("Дежурному по станции {destination}."),
    ),
    body=tuple(NOTICES.values()),
    stub_body=tuple(NOTICES.values()),
    has_alternatives=False,
)

DU_56 = Wording(
    title=_PERMISSION,
    stub_title=_PERMISSION_STUB,
    body=(
        Item(
            "Разрешаю поезду № {train} отправиться с [!post:железнодорожной станции]/[post:поста] "
            "{station} и следовать до входного светофора [!to_post:станции]/[to_post:поста] "
            "{destination} при закрытом [!post:выходном]/[post:проходном] светофоре."
        ),
        Item("Все системы интервального регулирования и связи прерваны."),
        Item(
            "ПРЕДУПРЕЖДЕНИЕ. О прибытии на соседнюю железнодорожную станцию ранее отправленного "
            "поезда сведения [arrived:имеются]/[!arrived:не имеются]."
        ),
    ),
    stub_body=(Item("Выдано на поезд № {train}."),),
    signer="Дежурный по [!post:железнодорожной станции]/[post:посту]",
)

DU_61 = Wording(
    title="Предупреждение на поезд № {train}",
    stub_title="Корешок предупреждения",
    body=(),
    stub_body=(
        Item(
            "Предупреждение на поезд № {train} получил «{day}» {month} {year} г. машинист, "
            "помощник машиниста, водитель специального самоходного подвижного состава"
        ),
    ),
    signer="Уполномоченный работник (должность) {position}",
    has_alternatives=False,
)

_TO_CLOSED_LINE = (
    " поезду № {train} с локомотивом № {locomotive} отправиться на перегон {section} "
    "по {line} пути до {to_km} км {picket} пикета для {purpose}.{entries?}"
)
_PAST_SIGNALS = Item(
    "Настоящее разрешение дает право проезда выходного светофора железнодорожной станции "
    "с запрещающим показанием и следования по перегону вне зависимости от показаний "
    "проходных светофоров автоблокировки."
)

DU_64 = Wording(
    title="РАЗРЕШЕНИЕ",
    stub_title="КОРЕШОК РАЗРЕШЕНИЯ",
    body=(Item("Разрешаю" + _TO_CLOSED_LINE), _PAST_SIGNALS),
    stub_body=(Item("Разрешено" + _TO_CLOSED_LINE), _PAST_SIGNALS),
    has_alternatives=False,
)

WORDINGS = {
    Form.DU_50: DU_50,
    Form.DU_52: DU_52,
    Form.DU_54: DU_54,
    Form.DU_55: DU_55,
    Form.DU_56: DU_56,
    Form.DU_61: DU_61,
    Form.DU_64: DU_64,
}
