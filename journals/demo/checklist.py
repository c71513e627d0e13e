"""The checklist: its ticks, and one sentence on what to do now."""

from dataclasses import astuple, dataclass
from datetime import datetime

from journals.demo.line import HOME, LESSON, NAMES, PINE, QUARRY
from journals.demo.paper import on_the_telephone
from journals.demo.progress import Progress
from journals.rules.access import is_on_duty
from journals.rules.lines import OpenTelephonogram, Section
from journals.rules.passages import Kind, Passage
from journals.rules.people import Person, Role
from journals.rules.trains import same_train
from journals.rules.world import Station, World

# In the order of Progress's fields.
TITLES = ("Запрос", "Согласие", "Путевая записка", "Отправление", "Отказ во второй", "Прибытие")
FIRST_TRAIN, SECOND_TRAIN = "2001", "2003"
NEIGHBOUR = NAMES[PINE]
ELSEWHERE = f"За соседей отвечает программа. Урок проходят дежурным по станции {NAMES[HOME]}."
WHAT_NEXT = (
    "Готово! Дальше: примите поезд с соседней станции, отправьте 3506 на Карьерную, "
    "сдайте дежурство или войдите диспетчером."
)


@dataclass(frozen=True, slots=True)
class Tick:
    title: str
    done: bool
    current: bool


def ticks(so_far: Progress) -> list[Tick]:
    done = astuple(so_far)
    return [Tick(title, done[n], all(done[:n]) and not done[n]) for n, title in enumerate(TITLES)]


def advice(world: World, person: Person, so_far: Progress, now: datetime) -> str:
    if aside := _not_in_charge(world.station(HOME), person):
        return aside
    section = world.section(LESSON)
    under_way = not so_far.done and (section.line(1).passages or section.telephonograms)
    if not under_way and (heard := on_the_telephone(world.section(QUARRY), now)):
        return heard
    return WHAT_NEXT if so_far.done else _lesson(section, so_far)


def _not_in_charge(station: Station, person: Person) -> str:
    if person.role is Role.OPERATOR:
        if not is_on_duty(station, person.username):
            return "Вступите на дежурство оператором."
        return "Ваши телефонограммы и бланки ждут подписи: войдите дежурным в другом браузере."
    if person.role is not Role.DUTY_OFFICER:
        return "Это стол дежурного, вам он открыт для чтения. Чтобы пройти урок, войдите дежурным."
    if is_on_duty(station, person.username):
        return ""
    if station.handover and station.handover.to.username == person.username:
        return "Вам сдают дежурство. Проверьте состояние перегонов и примите его."
    holder = station.officer.name if station.officer else "никто"
    return f"Дежурит {holder} — дождитесь сдачи дежурства или примите его сами, указав причину."


def _lesson(section: Section, so_far: Progress) -> str:
    line = section.line(1)
    if line.closed or line.failure:
        return f"Для урока откройте перегон {section.layout.name} и восстановите на нём связь."
    ours = sorted((p for p in line.passages if p.origin == HOME), key=lambda p: not p.holds)
    passage = ours[0] if ours else None
    call = section.telephonograms[0] if section.telephonograms else None
    we_speak = call is not None and call.telephonogram.sender == HOME
    if passage and passage.has_call(Kind.DEPARTED) and not (so_far.refused or we_speak):
        return _try_second_warrant(passage)
    if call:
        return _on_the_call(call)
    if passage:
        return _with_train(passage)
    if so_far.arrived:
        return "Остался отказ, а для него нужен занятый перегон. Наберите 2005 и нажмите Enter."
    return f"Наберите {FIRST_TRAIN} и нажмите Enter — запрос на станцию {NEIGHBOUR}."


def _try_second_warrant(passage: Passage) -> str:
    other = FIRST_TRAIN if same_train(passage.train, SECOND_TRAIN) else SECOND_TRAIN
    return (
        f"Перегон занят. Попробуйте ошибиться: наберите {other}, стрелкой ↓ выберите "
        f"«Выдать ДУ-50» на станцию {NEIGHBOUR} и нажмите Enter."
    )


def _on_the_call(call: OpenTelephonogram) -> str:
    sent = call.telephonogram
    if sent.sender == HOME and call.read_back:
        return f"{NEIGHBOUR} повторила текст без ошибок. Нажмите Enter — «Верно»."
    if sent.sender == HOME:
        return f"{NEIGHBOUR} записывает телефонограмму и сейчас повторит её."
    if call.read_back:
        return f"{NEIGHBOUR} сверяет текст и сейчас скажет «Верно»."
    if sent.counts_as is Kind.ARRIVED:
        return (
            f"Поезд прибыл. Нажмите Esc, наберите {sent.train} и нажмите Enter — «Повторить»: "
            "только после этого перегон свободен."
        )
    news = "дала согласие" if sent.kind is Kind.CONSENT else "передала телефонограмму"
    return f"{NEIGHBOUR} {news}. Нажмите Enter — «Повторить»."


def _with_train(passage: Passage) -> str:
    if passage.has_call(Kind.DEPARTED):
        return (
            f"Журнал отказал: перегон занят поездом № {passage.train}. Он в пути около "
            "полуминуты, ждите уведомления о прибытии."
        )
    if passage.departed:
        return f"Передайте станции {NEIGHBOUR} телефонограмму об отправлении поезда."
    if passage.live_permits:
        return "Путевая записка у машиниста. Закройте окно печати и нажмите Enter — «Отправился»."
    if passage.has_call(Kind.CONSENT):
        return "Перегон закреплён за вашим поездом. Нажмите Enter — «Выдать ДУ-50»."
    return f"{NEIGHBOUR} проверяет, свободен ли перегон, и сейчас ответит."
