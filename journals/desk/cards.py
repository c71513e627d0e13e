"""A card for each section: its lines, who holds them, how far each train has got, and what next."""

from dataclasses import dataclass
from datetime import timedelta
from textwrap import shorten

from journals.desk.forms import Step
from journals.desk.overdue import due_at, is_overdue
from journals.desk.situation import Situation
from journals.desk.steps import faults, lines, obstructing, paper, shunting, starting
from journals.desk.steps.passages import steps_shown
from journals.rules.checklist import asked_of
from journals.rules.clock import clock
from journals.rules.exchange import is_confirmed
from journals.rules.failure.priority import right_holder
from journals.rules.guards import is_lapsed
from journals.rules.layout import (
    FAILURE_WORKINGS,
    WORKING_NAMES,
    Journal,
    PlaceKind,
    Working,
    km_text,
)
from journals.rules.lines import LineSummary, Section
from journals.rules.order_kinds import ORDERS, OrderKind
from journals.rules.passages import Kind, Passage
from journals.rules.sentences import joined
from journals.rules.site import Site
from journals.rules.trains import is_odd, same_train
from journals.rules.warnings import concerns, km_span_text

SUGGESTED_FOR = timedelta(hours=1)
_KEPT_BY = {Journal.PAPER: "на бумаге", Journal.UNSTAFFED: "за неё — ДНЦ", Journal.ELECTRONIC: ""}


@dataclass(frozen=True, slots=True)
class Train:
    key: str
    number: str
    way: str
    leaves: bool
    timing: str
    overdue: bool
    done: list[str]
    flags: list[str]
    steps: list[Step]


@dataclass(frozen=True, slots=True)
class LineCard:
    summary: LineSummary
    working: str  # only where the section's lines differ
    notes: list[str]
    trains: list[Train]
    steps: list[Step]


@dataclass(frozen=True, slots=True)
class Card:
    code: str
    title: str
    working: str
    unusual_working: bool
    kept_by: str
    lines: list[LineCard]
    warnings: list[str]
    fault_notes: list[str]
    fault_due: faults.Occasion | None


def cards(now: Situation) -> list[Card]:
    return [_card(now, section) for section in now.sections]


def _card(now: Situation, section: Section) -> Card:
    layout = section.layout
    workings = {section.working(line.track) for line in section.lines}
    is_end = now.code in (layout.odd_from.code, layout.odd_to.code)
    neighbour = layout.across_from(now.code)
    known = {} if neighbour.is_electronic else now.station.neighbour_surnames
    surnames = known.get(neighbour.code, ())
    kept_by = "работает на бумаге" if neighbour.on_paper else _KEPT_BY[neighbour.keeper]
    return Card(
        code=section.code,
        title=neighbour.name if is_end else layout.name,
        working=WORKING_NAMES[next(iter(workings))] if len(workings) == 1 else "",
        unusual_working=workings != {layout.signalling},
        kept_by=", ".join(filter(None, (kept_by, *surnames[:1]))) if is_end else "",
        lines=[
            _line(now, now.site(section, line.track), mixed=len(workings) > 1)
            for line in section.lines
        ],
        warnings=_warnings(now, section),
        fault_notes=faults.notes(now, section),
        fault_due=faults.due(now, section) if now.may_write and is_end else None,
    )


def _warnings(now: Situation, section: Section) -> list[str]:
    """Those that a ДУ-61 issued now could list, with the kilometres as met from here."""
    layout, at, shown = section.layout, now.ctx.at, []
    for each in now.world.warnings(section.code):
        says = each.restriction
        if concerns(says, says.train, at, now.ctx.warning_horizon):
            parts = (
                km_span_text(layout, says, odd=now.code != layout.odd_to.code),
                says.speed and f"{says.speed} км/ч",
                says.stop_speed and "остановка у красного",
                not says.speed and shorten(says.conditions, 40, placeholder="…"),
                says.starts_at > at and f"с {clock(says.starts_at)}",
                says.train and f"поезду № {says.train}",
            )
            shown.append(f"№ {each.number}: {', '.join(str(part) for part in parts if part)}")
    return shown


def _line(now: Situation, site: Site, *, mixed: bool) -> LineCard:
    acts = now.may_write and site.layout.has(now.code)
    shown = [each for each in site.line.passages if each.holds or now.ctx.late or not each.late]
    trains = [_train(now, site, each, acts=acts) for each in shown]
    steps = lines.due_now(now, site) if acts else []
    return LineCard(
        summary=site.section.summary(site.track),
        working=WORKING_NAMES[site.working] if mixed else "",
        notes=_notes(site, has_inbox=acts),
        trains=sorted(trains, key=lambda train: not train.timing),
        steps=steps + (_suggestion(now, site) if acts and not steps else []),
    )


def _notes(site: Site, *, has_inbox: bool) -> list[str]:
    notes = [*obstructing.notes(site), *shunting.notes(site), *paper.notes(site)]
    if site.line.failure and site.working not in FAILURE_WORKINGS and not site.line.closed:
        notes.append("Связи нет: движение по сигналам, только по правильному пути")
    if unsure := [site.layout.place(code).name for code in asked_of(site.layout, site.line)]:
        notes.append(f"Ждём сверки с бумагой: {', '.join(unsure)}")
    if site.working is Working.WRITTEN_NOTICES and not site.line.closed:
        notes.append(f"Право отправления: {site.layout.place(right_holder(site)).name}")
    elif site.layout.tracks > 1 and site.section.is_single(site.track) and not site.line.closed:
        notes.append("По правилам однопутного движения")
    notes += [f"Поезд № {each.train} заходит сюда из-за поста" for each in site.line.reached]
    for each in site.section.orders:
        order, names = each.order, [p.name for p in site.layout.places if p.code in each.awaiting]
        is_among_letters = has_inbox and tuple(each.awaiting) == (site.station,)
        if is_among_letters or (order.late and not site.history):
            continue
        if site.track in order.tracks and names:
            notes.append(f"Приказ № {order.number} ждёт подтверждения: {', '.join(names)}")
        elif site.track in order.tracks and is_lapsed(order, site.at):
            notes.append(f"Приказ № {order.number} не исполнен в срок и утратил силу")
        elif site.track in order.tracks and ORDERS[order.kind].waits:
            notes.append(f"Приказ № {order.number}: {order.text}")
    return notes + _in_force(site)


def _in_force(site: Site) -> list[str]:
    notes = []
    if (possession := site.line.possession) and (works := possession.works):
        end = f" до {clock(works.ends_at)}" if works.ends_at else ""
        trains = f"Поезда № {', № '.join(works.trains)}" if works.trains else ""
        notes.append(joined(f"Окно{end}, руководитель {works.manager}", trains))
    if any(each.kind is OrderKind.POWER_OFF for each in site.line.in_force):
        notes.append("Снято напряжение: закрыт для электропоездов")
    return notes


def _suggestion(now: Situation, site: Site) -> list[Step]:
    """The first step for a train that has just come in and would carry on by this line."""
    layout = site.layout
    if site.line.closed or layout.place(now.code).kind is PlaceKind.AUXILIARY_POST:
        return []
    odd = now.code == layout.odd_from.code
    going = [p for s in now.sections for ln in s.lines for p in ln.passages if p.origin == now.code]
    for each in now.station.standing:
        fresh = now.ctx.at - each.since < SUGGESTED_FOR and each.from_section != layout.code
        unsent = not any(same_train(passage.train, each.train) for passage in going)
        usual = starting.usual_tracks(now, site.section, now.code, each.train)[0]
        fits = is_odd(each.train) == odd and usual.track == site.track
        plan = now.expected(each.train) if fresh and unsent and fits else None
        if (
            fresh
            and unsent
            and fits
            and (not plan or plan.to_section in ("", layout.code))
            and not starting.closed_lines_for(now, now.sections, each.train)
        ):
            step = starting.sending(now, site, each.train, most=1)[0]
            step.label = f"№ {each.train}: {step.label[0].lower()}{step.label[1:]}"
            return [step]
    return []


def _train(now: Situation, site: Site, passage: Passage, *, acts: bool) -> Train:
    leaves = passage.origin == now.code
    other = site.layout.place(passage.destination if leaves else passage.origin).name
    return Train(
        key=passage.id,
        number=passage.train,
        way=f"{'на станцию' if leaves else 'со станции'} {other}",
        leaves=leaves,
        timing=_timing(now, site, passage),
        overdue=is_overdue(site.layout, passage, now.ctx.at),
        done=_done(site, passage),
        flags=_flags(passage),
        steps=steps_shown(now, site, passage) if acts else [],
    )


def _timing(now: Situation, site: Site, passage: Passage) -> str:
    if passage.departed_at is None:
        return f"с {clock(passage.opened_at)}" if passage.holds else ""
    since = f"с {clock(passage.departed_at)}"
    if due_at(site.layout, passage) is None:
        return since
    minutes = max(0, (now.ctx.at - passage.departed_at) // timedelta(minutes=1))
    return f"{since}, {minutes} из {site.layout.run_minutes} мин"


def _done(site: Site, passage: Passage) -> list[str]:
    talks = (("запрос", Kind.REQUEST), ("согласие", Kind.CONSENT))
    done = [word for word, kind in talks if is_confirmed(site.layout, passage, kind)]
    done += ["приказ ДНЦ"] if passage.line_clear else []
    done += [p.form.russian + (" толкачу" if p.for_banker else "") for p in passage.permits]
    done += ["отправлен"] if passage.departed and done else []
    if passage.arrived_at:
        done.append(
            f"{'возвратился' if passage.returned else 'прибыл'} {clock(passage.arrived_at)}"
        )
    return done + (["толкач возвратился"] if passage.banker_returned_at else [])


def _flags(passage: Passage) -> list[str]:
    run, spot, goal = passage.run, passage.stopped_at, passage.works_to
    banker = passage.banker_stopped_at if passage.banker_is_out else None
    flags = {
        "неправильный путь": passage.wrong_line and not goal,
        f"до {km_text(run.to_km or 0)} км и обратно": run.to_km is not None,
        f"толкач до {km_text(run.banker_km or 0)} км": passage.banker_is_out,
        f"до {km_text(goal.km)} км {goal.picket} пк" if goal else "": goal,
        f"стоит у {km_text(spot.km)} км {spot.picket} пк" if spot else "": spot,
        f"толкач стоит у {km_text(banker.km)} км {banker.picket} пк" if banker else "": banker,
        f"далее под № {passage.renumbered}": passage.renumbered,
        "место неизвестно": passage.in_doubt and not (passage.stops or passage.arrived_at),
        "вслед": passage.second,
        passage.staff_part: True,
        "манёвры": passage.shunting,
        "не в полном составе": not passage.complete,
        "с нарушением": passage.irregular,
        "задним числом": passage.late,
    }
    return [text for text, applies in flags.items() if applies and text]
