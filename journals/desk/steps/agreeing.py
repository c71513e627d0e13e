"""Agreeing with the other end what is really on a line."""

from journals.api.bodies.station import LineAgreementBody
from journals.desk.asking import ask
from journals.desk.forms import Step
from journals.desk.situation import Situation
from journals.desk.steps import fields
from journals.desk.steps.judging import call
from journals.desk.steps.telephoning import key
from journals.rules.line_agreement import open_claim, state_words
from journals.rules.lines import Claim
from journals.rules.site import Site

_GRAVE = (
    "Всё, что не названо, будет снято с пути, а выданные бланки аннулированы. Запись увидит "
    "ревизор. Вы убедились в этом лично?"
)


def _is_an_end(now: Situation, site: Site) -> bool:
    return now.may_sign and now.code in (site.layout.odd_from.code, site.layout.odd_to.code)


def _out(site: Site, *, odd: bool) -> str:
    """The form starts from these, so that leaving it untouched takes no train off the line."""
    out = (p for p in site.line.holders if p.departed and not p.is_in and p.odd == odd)
    return ", ".join(dict.fromkeys(passage.train for passage in out))


def _question(site: Site, claim: Claim) -> str:
    named = (*claim.odd_trains, *claim.even_trains)
    left_out = [p.train for p in site.line.holders if not any(map(p.is_named, named))]
    return f"Сосед не назвал № {', '.join(left_out)}. {_GRAVE}" if left_out else _GRAVE


def state_line(now: Situation, site: Site) -> list[Step]:
    if not _is_an_end(now, site):
        return []
    other = site.layout.across_from(now.code)
    shown = [
        ask(
            LineAgreementBody,
            name,
            f"Идут на станцию {end.name}, №",
            _out(site, odd=odd),
            size=14,
            hint="нет",
        )
        for name, end, odd in (
            ("odd_trains", site.layout.odd_to, True),
            ("even_trains", site.layout.odd_from, False),
        )
    ]
    if not other.is_electronic:
        shown.append(fields.surname(now, LineAgreementBody, "agreed_with", "сверено с", other.code))
    holders = site.section.summary(site.track).trains
    recorded = f"№ {', '.join(holders)}" if holders else "поездов нет"
    return [
        Step(
            key=key(site, "", "agree-state", _out(site, odd=True), _out(site, odd=False)),
            label="Записать сверку",
            call=call(now, "line-agreements", section=site.section.code, track=site.track),
            fields=[*shown, fields.REASON],
            waiting=f"По журналу: {recorded}. Назовите то, что на пути на самом деле.",
            confirm=_GRAVE,
            doubt=True,
        )
    ]


def answer_claim(now: Situation, site: Site) -> list[Step]:
    """The neighbour has said what is on the line, and waits for our word."""
    claim = open_claim(site.line)
    if claim is None or not _is_an_end(now, site):
        return []
    said = f"{state_words(claim)} ({claim.reason})"
    step = Step(key=key(site, "", "agree-state", *claim.holders, said), label="", call=None)
    if claim.by == now.code:
        step.label, step.waiting = "Сверка", f"Ждём, когда сосед подтвердит: {said}."
        return [step]
    step.label, step.doubt, step.incoming = "Подтвердить сверку", True, True
    step.confirm = _question(site, claim)
    step.waiting = f"{site.layout.place(claim.by).name} сообщает: {said}."
    step.call = call(
        now,
        "line-agreements",
        section=site.section.code,
        track=site.track,
        odd_trains=claim.odd_trains,
        even_trains=claim.even_trains,
        reason=claim.reason,
    )
    return [step]
