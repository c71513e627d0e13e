"""Issuing and annulling blanks."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from journals.api.bodies.permits import PermitBodies
from journals.desk.asking import ask
from journals.desk.forms import Field, Step
from journals.desk.situation import Situation
from journals.desk.steps import fields
from journals.desk.steps.judging import call, judged
from journals.desk.steps.telephoning import key
from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.clock import clock
from journals.rules.failure.running import interval_of
from journals.rules.layout import FOLLOWING_WORKINGS, Working
from journals.rules.passages import HeldPermit
from journals.rules.people import Role
from journals.rules.possessions import order_to_go_ahead
from journals.rules.site import Site
from journals.rules.texts import spoken

_SIGNAL = (
    ask(PermitBodies, "signal", "Светофор", size=4),
    ask(PermitBodies, "route_signal", "маршрутный"),
)
_ITEMS = ((1, "I — при закрытом светофоре"), (2, "II — по открытому"))
_NOTICES = (
    (NoticeKind.EXPECT_TRAIN.value, "«А»: жду поезд от вас"),
    (NoticeKind.ANOTHER_TRAIN.value, "«Б»: отправлю ещё поезд"),
)


def _permit(
    now: Situation,
    site: Site,
    form: Form,
    train: str,
    shown: Sequence[Field] = (),
    more: Sequence[Field] = (),
    **body: Any,
) -> Step:
    odd = site.station == site.layout.odd_from.code
    track = now.station_track(train, site.section.code, odd=odd)
    whose = " толкачу" if body.get("for_banker") else ""
    where = {"section": site.section.code, "track": site.track}
    return Step(
        key=key(site, train, "permit", form, whose),
        label=f"{'Выдать' if now.may_sign else 'Заполнить'} {form.russian}{whose}",
        call=call(now, "permits", form=form, train=train, **where, **body),
        fields=[*fields.station_track(now, track), *shown],
        more=more,
        prints=True,
        train=train,
    )


def post_field(site: Site) -> list[Field]:
    posts = [(post.code, post.name) for post in site.layout.posts if post.code != site.station]
    if not posts or len(posts) < len(site.layout.posts):
        return []
    return [ask(PermitBodies, "to_post", "На примыкание", choices=[("", "нет"), *posts])]


def warrant(
    now: Situation, site: Site, train: str, *, agreed: bool, for_banker: bool = False
) -> Step:
    more = [] if agreed else [*fields.RUN, *post_field(site)]
    if now.station.place.is_post:
        more.append(ask(PermitBodies, "post_signal_faulty", "светофор на посту неисправен"))
    if now.station.setup.park_signing:
        more.append(ask(PermitBodies, "park_officer", "Подпишет дежурный по парку", size=16))
    step = _permit(now, site, Form.DU_50, train, (), more, for_banker=for_banker or None)
    failed = site.layout.signalling in FOLLOWING_WORKINGS and site.working is Working.TELEPHONE
    if failed and now.ctx.actor.role is Role.DISPATCHER and not for_banker:
        order = spoken.over_failed_block(site.layout, train, now.code)
        step.words = f"{order}. {now.ctx.actor.signature}"
    return judged(now, step)


def for_shunting(now: Situation, site: Site, shown: Sequence[Field]) -> Step:
    return _permit(now, site, Form.DU_50, "", shown, shunting=True)


def past_signal(now: Situation, site: Site, train: str, *, for_banker: bool = False) -> Step:
    item = [ask(PermitBodies, "item", "пункт", 1, required=False, choices=_ITEMS)]
    if Form.DU_52 in site.rules.blanks:
        more = [*_SIGNAL, ask(PermitBodies, "group_signal", "групповой"), *fields.RUN]
        step = _permit(now, site, Form.DU_52, train, item, more, for_banker=for_banker or None)
    else:
        unknown = ask(PermitBodies, "first_block_unknown", "о первом блок-участке сведений нет")
        step = _permit(now, site, Form.DU_54, train, item, [*_SIGNAL, unknown])
    return judged(now, step)


def in_failure(now: Situation, site: Site, train: str) -> Step:
    shown = []
    if site.working is Working.WRITTEN_NOTICES:
        another = f"then={NoticeKind.ANOTHER_TRAIN}"
        # A minute in hand, so that the time is still clear of the interval when Enter is pressed.
        earliest = clock(site.at + interval_of(site) + timedelta(minutes=2))
        shown = [
            ask(PermitBodies, "then", "извещение", _NOTICES[0][0], choices=_NOTICES),
            ask(PermitBodies, "next_train", "№", required=True, when=another),
            ask(
                PermitBodies,
                "next_at",
                "в",
                earliest,
                kind="time_ahead",
                required=True,
                when=another,
            ),
        ]
    return judged(now, _permit(now, site, Form.DU_56, train, shown))


def onto_closed_line(now: Situation, site: Site, train: str) -> Step:
    stopped = next((each for each in site.line.holders if each.stops), None)
    spot = stopped.stops[0] if stopped else None
    works = site.line.possession and site.line.possession.works
    shown = [
        ask(PermitBodies, "locomotive", "локомотив", size=11),
        ask(PermitBodies, "to_km", "до км", f"{spot.km:g}" if spot else "", required=True),
        ask(PermitBodies, "picket", "пикет", spot.picket if spot else "", size=2),
        ask(
            PermitBodies,
            "purpose",
            "для",
            f"оказания помощи поезду № {stopped.train}" if stopped else works.kind if works else "",
            size=30,
        ),
    ]
    step = _permit(now, site, Form.DU_64, train, shown, helps=stopped.train if stopped else "")
    onto = "до закрытия пути" if order_to_go_ahead(site, now.code) else "на закрытый путь"
    step.confirm = f"Выдать поезду № {train} разрешение ДУ-64 {onto}?"
    # Until the place is typed, only the line and the train can be judged.
    ours = site.layout.km_from if site.station == site.layout.odd_from.code else site.layout.km_to
    return judged(now, step) if spot else judged(now, step, to_km=ours)


def hand_over_right(now: Situation, site: Site) -> Step:
    step = Step(
        key=key(site, "", "permit", Form.DU_55),
        label="Выдать извещение «В»",
        call=call(now, "permits", form=Form.DU_55, section=site.section.code, track=site.track),
        words="Ожидаю от Вас поезд",
        confirm="Право отправления перейдёт к соседней станции. Выдать извещение «В»?",
        prints=True,
    )
    return judged(now, step)


def warnings_blank(now: Situation, site: Site, train: str, route: list[tuple[str, str]]) -> Step:
    codes = [code for code, _ in route]
    return Step(
        key=key(site, train, "permit", Form.DU_61),
        label=f"{'Выдать' if now.may_sign else 'Заполнить'} ДУ-61",
        call=call(now, "permits", form=Form.DU_61, train=train),
        waiting=f"Маршрут: {route[0][1]}" + (f" … {route[-1][1]}" if len(route) > 1 else ""),
        more=[ask(PermitBodies, "sections", "Перегоны маршрута", codes, choices=route)],
        prints=True,
        train=train,
    )


def annul(now: Situation, permit_id: str, form: Form, train: str, whose: str = "") -> Step:
    return Step(
        key=f"annul {permit_id}",
        label=f"Аннулировать {form.russian}{whose}",
        call=call(now, f"permits/{permit_id}/annul"),
        fields=[fields.REASON],
        confirm=f"Бланк {form.russian} изъят у машиниста? После аннулирования он недействителен.",
        train=train,
    )


def annul_held(now: Situation, permit: HeldPermit, train: str) -> Step:
    return annul(now, permit.id, permit.form, train, " толкача" if permit.for_banker else "")
