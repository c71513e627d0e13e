"""The kinds of registered order (19/6). Each has one row, which the rules, the API and pages read.

In a row's words `{name}` is filled in by `texts/orders.py`, and a part in `[brackets]` is left out
when a value in it is empty. Of several wordings the first that has all its values is used.
"""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import Annotated

from journals.rules.inputs import Code, Flag, Km, Moment, Train, Trains, Words, up_to
from journals.rules.workings import FOLLOWING_WORKINGS, Working


class OrderKind(StrEnum):
    TELEPHONE_WORKING = "telephone_working"
    RESTORE_WORKING = "restore_working"
    CLOSE = "close"
    OPEN = "open"
    WRONG_LINE = "wrong_line"
    LINE_CLEAR = "line_clear"
    TIME_INTERVAL = "time_interval"
    CHANGE_DIRECTION = "change_direction"
    RESERVE_CONTROL = "reserve_control"
    CENTRAL_CONTROL = "central_control"
    FREE_TEXT = "free_text"
    SHUNTING = "shunting"
    OWNER_WRONG_LINE = "owner_wrong_line"
    RIGHT_LINE = "right_line"
    ARTIFICIAL_ARRIVAL = "artificial_arrival"
    WORK_TRAINS_AHEAD = "work_trains_ahead"
    WORK_TRAIN_RETURN = "work_train_return"
    POWER_OFF = "power_off"
    POWER_ON = "power_on"
    OPEN_POST = "open_post"
    CLOSE_POST = "close_post"
    ISSUE_WARNING = "issue_warning"
    CANCEL_WARNING = "cancel_warning"
    SEND_HELP = "send_help"
    SEND_FIRE_TRAIN = "send_fire_train"
    HELP_AHEAD = "help_ahead"
    DETACH_AND_HELP = "detach_and_help"
    JOIN_PARTS = "join_parts"
    SET_BACK = "set_back"
    JOIN_TRAINS = "join_trains"
    SPECIAL_TRAIN = "special_train"
    OTHER_TRACK = "other_track"
    EXTRA_TRAIN = "extra_train"
    CANCEL_TRAIN = "cancel_train"
    CAB_SIGNAL_FAULT = "cab_signal_fault"
    LATE_TRAIN = "late_train"
    LINK_RESTORED = "link_restored"
    RECEIVED = "received"


@dataclass(frozen=True, slots=True, kw_only=True)
class Works:
    """A possession: the works, who is in charge, and the only trains that the line takes."""

    kind: Words
    manager: Annotated[str, up_to(120)]
    trains: Trains = ()
    ends_at: Moment | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Help:
    """A locomotive from `station` takes the train to `to`, or pushes it and comes back."""

    train: Train
    km: Km
    station: Code
    to: Code = ""
    pushes: Flag = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Recovery:
    """The line takes only recovery and fire trains."""

    km: Km


class Effect(Enum):
    """Whose rules judge an order and carry it out. See `orders/kinds.py`."""

    NONE = auto()
    CLOSE = auto()
    OPEN = auto()
    WORKING = auto()
    WRONG_LINE = auto()
    RIGHT_LINE = auto()
    LINE_CLEAR = auto()
    TIME_INTERVAL = auto()
    DIRECTION = auto()
    SHUNTING = auto()
    ARRIVAL = auto()
    AHEAD = auto()
    ON_CLOSED_LINE = auto()
    CONTROL = auto()


class About(Enum):
    SECTION = auto()
    STATION = auto()
    ANYTHING = auto()  # a section if one is named, or else stations of the district


class Way(Enum):
    """The track that an order is about when it names none."""

    EVERY = auto()
    RIGHT = auto()  # for a train leaving `station`
    WRONG = auto()
    SINGLE = auto()  # the one under single-line rules
    OF_TRAIN = auto()  # where `train` is


class Told(Enum):
    """The stations that must acknowledge an order about a section."""

    ENDS = auto()
    STATION = auto()
    NOBODY = auto()


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderRules:
    name: str
    does: str  # in the API's description
    clause: str
    words: tuple[str, ...]
    needs: str = ""  # fields of `IssueOrder`
    takes: str = ""
    effect: Effect = Effect.NONE
    about: About = About.SECTION
    way: Way = Way.EVERY
    told: Told = Told.ENDS
    workings: frozenset[Working] = frozenset(Working)
    waits: bool = False  # once acknowledged, it awaits its train and can still be cancelled
    lasts: bool = False  # the line keeps it in mind until it is ended
    ended_by: tuple[OrderKind, ...] = ()

    @property
    def fields(self) -> list[str]:
        return f"{self.needs} {self.takes}".split()

    @property
    def permits(self) -> bool:
        return self.effect not in (Effect.NONE, Effect.CLOSE)


K = OrderKind
_ANY_WORKING_ORDER = (K.TELEPHONE_WORKING, K.RESTORE_WORKING)
_CLOSES = "{line} {since} {closes} для движения"
_FOR_HELP = (
    f"Для оказания помощи поезду № {{helped}}, остановившемуся на {{help_km}} км, {_CLOSES} всех "
    "поездов, кроме вспомогательного локомотива, отправляемого со станции {help_from} для "
)
_SENT_TO_HELP = (
    "№ {train} разрешаю отправиться с {station_track} пути станции {station} на перегон "
)
_AND_BACK = "с {arriving} на станцию {to}"

ORDERS = {
    K.TELEPHONE_WORKING: OrderRules(
        name="Перейти на телефонную связь",
        does="Go over to telephone working, perhaps by single-line rules.",
        clause="19/18",
        words=(
            "{since} {by_remaining_line} действие блокировки закрывается и устанавливается "
            "движение поездов по телефонной связи по правилам однопутного движения",
            "[Ввиду неисправности {of_system} ]{place} {since} движение поездов устанавливается "
            "по телефонным средствам связи по правилам {rules} движения",
        ),
        takes="single_line_rules reason",
        effect=Effect.WORKING,
        lasts=True,
        ended_by=_ANY_WORKING_ORDER,
    ),
    K.RESTORE_WORKING: OrderRules(
        name="Восстановить основные средства",
        does="Restore the usual working. Without `track`, on the whole section.",
        clause="19/20",
        words=(
            "[Приказ № {ended} отменяется. ]{Since} движение поездов {place} восстанавливается "
            "по {by_system}",
        ),
        effect=Effect.WORKING,
        ended_by=_ANY_WORKING_ORDER,
    ),
    K.CLOSE: OrderRules(
        name="Закрыть перегон или путь",
        does="Close a line, perhaps for `works`, `help` or `recovery`. Without `track`, them all.",
        clause="19/10",
        words=(
            f"Для производства {{works}} {_CLOSES}[, кроме хозяйственных поездов № {{work_trains}},"
            " отправляемых на {closed_line}] по заявке руководителя работ {manager}"
            "[. Окончание работ — {works_end}]",
            _FOR_HELP + "вывода остановившегося поезда на станцию {help_to}",
            _FOR_HELP + "подталкивания остановившегося поезда и последующего возвращения на "
            "станцию {help_from}",
            f"Для производства восстановительных работ на {{recovery_km}} км {_CLOSES} всех "
            "поездов, кроме восстановительных",
            "{section_or_line} {since} {it_closes} для движения поездов",
        ),
        takes="works help recovery reason",
        effect=Effect.CLOSE,
        lasts=True,
        ended_by=(K.OPEN,),
    ),
    K.OPEN: OrderRules(
        name="Открыть перегон или путь",
        does="Open a line, perhaps behind work trains that are leaving by the right track.",
        clause="19/14",
        words=(
            "[Приказ № {ended_dated} отменяется. ]Движение поездов {by_line} {since} "
            "восстанавливается по {by_working}[ {behind}][. Остаётся закрытым: {still_closed}]",
        ),
        takes="behind_work_trains",
        effect=Effect.OPEN,
        ended_by=(K.CLOSE,),
    ),
    K.LINE_CLEAR: OrderRules(
        name="Путь свободен от встречных поездов",
        does="One train may leave `station` past a signal at danger.",
        clause="1/17",
        words=(
            "Разрешаю отправить поезд № {train} со станции {station} по {main_track} пути при "
            "запрещающем показании выходного светофора[ литер {signal}]. {Section_or_line} от "
            "встречных поездов свободен",
        ),
        needs="train station",
        takes="signal keep_number",
        effect=Effect.LINE_CLEAR,
        way=Way.RIGHT,
        told=Told.STATION,
        workings=FOLLOWING_WORKINGS,
        waits=True,
    ),
    K.WRONG_LINE: OrderRules(
        name="Отправить по неправильному пути",
        does="One train may leave `station` by the wrong line.",
        clause="19/15",
        words=(
            "{Since} движение {right_trains} поездов {by_line} прекращается. Поезд № {train} со "
            "станции {station} отправьте по {track} неправильному пути[ {by_telephone}]",
        ),
        needs="train station",
        takes="keep_number reason",
        effect=Effect.WRONG_LINE,
        way=Way.WRONG,
        waits=True,
        lasts=True,
        ended_by=(K.RIGHT_LINE,),
    ),
    K.OWNER_WRONG_LINE: OrderRules(
        name="Указание владельца: пассажирский по неправильному пути",
        does="The owner's word that a passenger train may take the wrong line.",
        clause="19/15",
        words=(
            "Поезд № {train} со станции {station} отправьте по {track} неправильному пути. "
            "Указание дал уполномоченный представитель владельца инфраструктуры {person}",
        ),
        needs="train station person",
        takes="keep_number",
        effect=Effect.WRONG_LINE,
        way=Way.WRONG,
        told=Told.NOBODY,
        waits=True,
    ),
    K.RIGHT_LINE: OrderRules(
        name="Восстановить движение по правильному пути",
        does="The wrong-line train is in, and the track is used in its own direction again.",
        clause="19/16",
        words=(
            "Указание № {ended_dated} отменяется. {Since} {by_line} восстанавливается движение "
            "{right_trains} поездов по {by_working}",
        ),
        effect=Effect.RIGHT_LINE,
    ),
    K.TIME_INTERVAL: OrderRules(
        name="Отправить с разграничением временем",
        does="One pair of trains may follow by time interval; `train` is the first.",
        clause="19/6",
        words=(
            "Разрешаю {on_section} отправить поезд[ вслед за поездом № {train}] с разграничением "
            "временем[ не ранее чем через {minutes} минут]",
        ),
        takes="train minutes",
        effect=Effect.TIME_INTERVAL,
        way=Way.SINGLE,
        waits=True,
    ),
    K.CHANGE_DIRECTION: OrderRules(
        name="Сменить направление вспомогательным режимом",
        does="An auxiliary change of direction, so that `station` can send trains.",
        clause="1/24",
        words=(
            "Разрешаю изменить направление движения по {by_system} {place} {turn} с помощью кнопок "
            "(рукояток) вспомогательного режима[. {Free_line} от поездов свободен]",
        ),
        needs="station",
        effect=Effect.DIRECTION,
        way=Way.RIGHT,
        workings=FOLLOWING_WORKINGS,
        ended_by=(K.CHANGE_DIRECTION,),
    ),
    K.SHUNTING: OrderRules(
        name="Разрешить манёвры с выездом за границу станции",
        does="`station` may shunt beyond its limit on a warrant, once its neighbour has agreed.",
        clause="10/44",
        words=(
            "Разрешаю станции {station} маневры с выездом за границу станции на перегон {section} "
            "по {main_track} пути",
        ),
        needs="station",
        effect=Effect.SHUNTING,
        way=Way.RIGHT,
        waits=True,
    ),
    K.ARTIFICIAL_ARRIVAL: OrderRules(
        name="Подать прибытие вспомогательной кнопкой",
        does="`station` may give the block signal of arrival by the auxiliary button.",
        clause="3/3",
        words=(
            "ДСП станции {station} разрешаю подать на станцию {other_station} блокировочный сигнал "
            "прибытия поезду № {train} посредством вспомогательной кнопки (искусственного "
            "срабатывания педальной замычки)",
        ),
        needs="train station",
        effect=Effect.ARRIVAL,
        way=Way.OF_TRAIN,
        workings=frozenset({Working.SEMI_AUTOMATIC_BLOCK}),
    ),
    K.WORK_TRAINS_AHEAD: OrderRules(
        name="Хозяйственные поезда до закрытия перегона",
        does="Work trains may leave `station` on ДУ-64 ahead of the closure, behind `train`.",
        clause="13/11",
        words=(
            "В связи с предстоящим закрытием {of_line} для производства работ разрешаю отправить "
            "на этот перегон по {track} пути хозяйственные поезда со станции {station}"
            "[ вслед за поездом № {train}]",
        ),
        needs="station",
        takes="train",
        effect=Effect.AHEAD,
        way=Way.RIGHT,
        waits=True,
        ended_by=(K.CLOSE,),
    ),
    K.WORK_TRAIN_RETURN: OrderRules(
        name="Изменить порядок возвращения хозяйственного поезда",
        does="A work train leaves the line for `station`, and not as was planned.",
        clause="19/6",
        words=(
            "Хозяйственному поезду № {train} по окончании работ {place} следовать на станцию "
            "{station}[. {text}]",
        ),
        needs="train station",
        takes="text",
        effect=Effect.ON_CLOSED_LINE,
        way=Way.OF_TRAIN,
    ),
    K.POWER_OFF: OrderRules(
        name="Закрыть для электропоездов: снято напряжение",
        does="No electric train may use the line. The journal does not know a train's traction.",
        clause="19/6",
        words=(f"В связи со снятием напряжения {_CLOSES} электропоездов",),
        lasts=True,
        ended_by=(K.POWER_ON,),
    ),
    K.POWER_ON: OrderRules(
        name="Открыть для электропоездов: подано напряжение",
        does="Electric trains may use the line again.",
        clause="19/6",
        words=(
            "[Приказ № {ended_dated} отменяется. ]Движение электропоездов {by_line} {since} "
            "восстанавливается",
        ),
    ),
    K.OPEN_POST: OrderRules(
        name="Открыть действие поста",
        does="A post that does not work round the clock opens.",
        clause="19/21",
        words=("Действие поста {km} км {since} открыто",),
        needs="km",
    ),
    K.CLOSE_POST: OrderRules(
        name="Закрыть действие поста",
        does="A post that does not work round the clock closes.",
        clause="19/21",
        words=("Действие поста {km} км {since} закрыто",),
        needs="km",
    ),
    K.ISSUE_WARNING: OrderRules(
        name="Выдавать предупреждение (в книгу вносят отдельно)",
        does="Tells the stations of an unforeseen warning. `POST /warnings` puts it on ДУ-61.",
        clause="19/6",
        words=("{Since} поездам, следующим {by_line}, выдавайте предупреждение: {text}",),
        needs="text",
    ),
    K.CANCEL_WARNING: OrderRules(
        name="Прекратить выдачу предупреждения",
        does="Tells the stations that an unforeseen warning is over.",
        clause="19/6",
        words=("{Since} {place} отменяется предупреждение: {text}",),
        needs="text",
    ),
    K.SEND_HELP: OrderRules(
        name="Машинисту: отправиться для оказания помощи",
        does="Under centralised control: `train` goes to `km` to help `other_train`.",
        clause="8/6",
        words=(
            f"Машинисту поезда {_SENT_TO_HELP}{{section}} по {{track}} пути до {{km}} км для "
            f"оказания помощи поезду № {{other_train}} {_AND_BACK}",
        ),
        needs="train station station_track km other_train driver",
        takes="to",
        effect=Effect.ON_CLOSED_LINE,
        way=Way.OF_TRAIN,
    ),
    K.SEND_FIRE_TRAIN: OrderRules(
        name="Машинисту: отправиться для тушения пожара",
        does="Under centralised control: a fire train goes to `km`.",
        clause="8/6",
        words=(
            f"Машинисту пожарного поезда {_SENT_TO_HELP}{{section}} по {{track}} пути до {{km}} км "
            f"пк {{picket}} для тушения пожара {_AND_BACK}",
        ),
        needs="train station station_track km picket driver",
        takes="to",
        effect=Effect.ON_CLOSED_LINE,
        way=Way.OF_TRAIN,
    ),
    K.HELP_AHEAD: OrderRules(
        name="Машинисту локомотива: помочь поезду впереди",
        does="The light engine `train` helps `other_train`, which stands in front of it.",
        clause="8/20",
        words=(
            "Машинисту локомотива поезда № {train}. Окажите помощь остановившемуся впереди поезду "
            "№ {other_train}",
        ),
        needs="train other_train driver",
        way=Way.OF_TRAIN,
        told=Told.NOBODY,
        workings=FOLLOWING_WORKINGS,
    ),
    K.DETACH_AND_HELP: OrderRules(
        name="Машинисту: отцепиться и помочь поезду впереди",
        does="The locomotive of `train` leaves its wagons to help `other_train`.",
        clause="8/20",
        words=(
            "Машинисту поезда № {train}. Закрепите состав поезда, отцепитесь от него и окажите "
            "помощь остановившемуся впереди поезду № {other_train}",
        ),
        needs="train other_train driver",
        way=Way.OF_TRAIN,
        told=Told.NOBODY,
        workings=FOLLOWING_WORKINGS,
    ),
    K.JOIN_PARTS: OrderRules(
        name="Машинисту: помочь соединить части поезда",
        does="`train` helps to join the parts of `other_train`.",
        clause="8/22",
        words=(
            "Машинисту локомотива поезда № {train}. Соединитесь с хвостовыми вагонами, "
            "отцепившимися от остановившегося впереди поезда № {other_train}, и окажите помощь при "
            "соединении этих вагонов с головной частью состава",
        ),
        needs="train other_train driver",
        way=Way.OF_TRAIN,
        told=Told.NOBODY,
        workings=FOLLOWING_WORKINGS,
    ),
    K.SET_BACK: OrderRules(
        name="Машинисту: осадить состав на более лёгкий профиль",
        does="`train` may set back towards `station`, on a closed line with nothing behind it.",
        clause="8/24",
        words=(
            "Машинисту поезда № {train} разрешаю осадить состав на более легкий профиль, участок "
            "пути до входного сигнала (сигнального знака «Граница станции») станции {station} "
            "свободен от поездов. {Section_or_line} для движения закрыт",
        ),
        needs="train station driver",
        effect=Effect.ON_CLOSED_LINE,
        way=Way.OF_TRAIN,
        told=Told.STATION,
    ),
    K.JOIN_TRAINS: OrderRules(
        name="Машинистам: следовать сдвоенным составом",
        does="Two multiple units couple and run to `station` as one.",
        clause="8/25",
        words=(
            "Машинисты поездов № {train} и № {other_train} соедините поезда и сдвоенным составом "
            "следуйте до станции {station}",
        ),
        needs="train other_train station driver",
        way=Way.OF_TRAIN,
        told=Told.STATION,
    ),
    K.SPECIAL_TRAIN: OrderRules(
        name="Отправить поезд с ВМ, негабаритный или соединённый",
        does="A train with explosives or an oversize load, or a coupled one; `text` says how.",
        clause="19/6",
        words=("Разрешаю отправить поезд № {train} со станции {station}: {text}",),
        needs="train station text",
        about=About.ANYTHING,
    ),
    K.OTHER_TRACK: OrderRules(
        name="Пассажирский поезд на непредусмотренный путь",
        does="A train with people may use a track of `station` that is not meant for it.",
        clause="19/6",
        words=(
            "Разрешаю по станции {station} принять поезд № {train} на {station_track} путь, не "
            "предусмотренный для этого, и отправить его с этого пути",
        ),
        needs="train station station_track",
        takes="reason",
        about=About.ANYTHING,
        told=Told.STATION,
    ),
    K.EXTRA_TRAIN: OrderRules(
        name="Назначить поезд вне графика",
        does="A train that is not in the timetable; `text` says how it runs.",
        clause="19/6",
        words=("Назначается поезд № {train}, не предусмотренный графиком: {text}",),
        needs="train text",
        about=About.ANYTHING,
    ),
    K.CANCEL_TRAIN: OrderRules(
        name="Отменить поезд",
        does="A train will not run.",
        clause="19/6",
        words=("Поезд № {train} отменяется",),
        needs="train",
        takes="reason",
        about=About.ANYTHING,
    ),
    K.CAB_SIGNAL_FAULT: OrderRules(
        name="Следовать с неисправной АЛС",
        does="A train runs with its cab signalling faulty; `text` gives the conditions.",
        clause="19/6",
        words=(
            "Разрешаю поезду № {train} следовать с неисправной автоматической локомотивной "
            "сигнализацией[: {text}]",
        ),
        needs="train",
        takes="text driver",
        about=About.ANYTHING,
    ),
    K.LATE_TRAIN: OrderRules(
        name="Пропустить опаздывающий пассажирский поезд",
        does="How a late passenger train is to run.",
        clause="19/6",
        words=("Опаздывающий пассажирский поезд № {train} пропустите так: {text}",),
        needs="train text",
        about=About.ANYTHING,
    ),
    K.LINK_RESTORED: OrderRules(
        name="Диспетчерская связь восстановлена",
        does="The dispatcher's telephone circuit works again.",
        clause="19/23",
        words=("Действие поездной диспетчерской связи {since} восстановлено",),
        about=About.ANYTHING,
    ),
    K.RECEIVED: OrderRules(
        name="Записать заявку, требование или уведомление",
        does="A request, notice or neighbouring dispatcher's order, and the `person` who gave it.",
        clause="19/9",
        words=("В {time} получено от: {person}. {text}",),
        needs="person text",
        about=About.ANYTHING,
        told=Told.NOBODY,
    ),
    K.FREE_TEXT: OrderRules(
        name="Другой приказ",
        does="An order with no effect on any line's state.",
        clause="19/6",
        words=("{text}",),
        takes="text driver",
        about=About.ANYTHING,
    ),
    K.RESERVE_CONTROL: OrderRules(
        name="Передать станцию на резервное управление",
        does="Hand a centrally controlled station to reserve control.",
        clause="19/6",
        words=("Станция {station} {since} передаётся на резервное управление",),
        needs="station",
        takes="reason",
        effect=Effect.CONTROL,
        about=About.STATION,
        ended_by=(K.CENTRAL_CONTROL,),
    ),
    K.CENTRAL_CONTROL: OrderRules(
        name="Вернуть станцию на диспетчерское управление",
        does="Take a station back from reserve control.",
        clause="19/6",
        words=("Станция {station} {since} передаётся на диспетчерское управление",),
        needs="station",
        takes="reason",
        effect=Effect.CONTROL,
        about=About.STATION,
        ended_by=(K.RESERVE_CONTROL,),
    ),
}


def _with(effect: Effect) -> frozenset[OrderKind]:
    return frozenset(kind for kind, row in ORDERS.items() if row.effect is effect)


WORKING_ORDERS = _with(Effect.WORKING)
CONTROL_ORDERS = _with(Effect.CONTROL)
# Each serves one departure, or one spell of shunting.
TRAIN_ORDERS = frozenset(kind for kind, row in ORDERS.items() if row.waits) - _with(Effect.AHEAD)
