"""Saying and hearing telephonograms."""

from collections.abc import Sequence
from typing import Any

from journals.api.bodies.telephonograms import ConfirmBody, TelephonogramBodies
from journals.desk.asking import ask
from journals.desk.forms import Field, Step
from journals.desk.situation import Situation
from journals.desk.steps import fields
from journals.desk.steps.judging import call, judged, judged_as
from journals.rules.commands import ConfirmTelephonogram
from journals.rules.kinds import KINDS
from journals.rules.lines import OpenTelephonogram
from journals.rules.passages import Kind
from journals.rules.sentences import joined
from journals.rules.site import Site
from journals.rules.trains import digits


def key(site: Site, train: str, *what: str) -> str:
    return " ".join((site.section.code, str(site.track), str(digits(train)), *what))


def _about(site: Site, kind: Kind, train: str, party: str) -> dict[str, Any]:
    three_may_talk = bool(site.layout.posts)
    about = {"section": site.section.code, "track": site.track, "kind": kind, "train": train}
    return about | {"party": party if three_may_talk else ""}


def _with(site: Site, label: str, party: str) -> str:
    return f"{label}: {site.layout.place(party).name}" if site.layout.posts else label


def say(
    now: Situation,
    site: Site,
    kind: Kind,
    train: str,
    to: str,
    *,
    shown: Sequence[Field] = (),
    more: Sequence[Field] = (),
    **body: Any,
) -> Step:
    step = Step(
        key=key(site, train, "say", kind, to),
        label=_with(site, KINDS[kind].saying, to),
        call=call(now, "telephonograms", **_about(site, kind, train, to), **body),
        fields=shown,
        more=more,
        train=train,
    )
    return judged(now, step)


def hear(
    now: Situation,
    site: Site,
    kind: Kind,
    train: str,
    sender: str,
    *,
    shown: Sequence[Field] = (),
    more: Sequence[Field] = (),
    **body: Any,
) -> Step:
    """From outside the system it is written down; from within, it is waited for and read back."""
    place = site.layout.place(sender)
    step = Step(key=key(site, train, "hear", kind, sender), label="", call=None, train=train)
    if place.is_electronic:
        step.label = f"Повторить {KINDS[kind].hearing}"
        step.waiting = f"Ждём телефонограмму со станции {place.name}."
        return step
    time = (
        [ask(TelephonogramBodies, "time", "в", hint="сейчас", size=5)] if KINDS[kind].move else []
    )
    step.label = _with(site, f"Принять {KINDS[kind].hearing}", sender)
    step.call = call(now, "telephonograms", **_about(site, kind, train, sender), **body)
    step.fields = [*fields.incoming(now, site.section.code, sender), *time, *shown]
    step.more, step.is_fact = more, True
    return judged(now, step)


def answer(now: Situation, site: Site, waiting: OpenTelephonogram) -> Step | None:
    """Our part in a telephonogram that is on the wire: reading it back, or «Верно»."""
    sent = waiting.telephonogram
    route = f"telephonograms/{sent.id}"
    words = joined(f"{sent.address}, № {sent.number}", sent.text, sent.signed_by)
    if sent.receiver == now.code and site.layout.place(sent.sender).on_paper:
        return Step(
            key=key(site, sent.train, "confirm", sent.id),
            label="Сосед сказал «Верно»",
            call=call(now, f"{route}/confirm"),
            fields=[fields.surname(now, ConfirmBody, "received_by", "сказал", sent.sender)],
            words=words,
            train=sent.train,
        )
    if sent.receiver == now.code and not waiting.read_back:
        return Step(
            key=key(site, sent.train, "hear", sent.counts_as, sent.sender),
            label=f"Повторить {KINDS[sent.counts_as].hearing}",
            call=call(now, f"{route}/read-back"),
            words=words,
            train=sent.train,
            incoming=True,
        )
    if sent.sender != now.code:
        return None
    receiver = site.layout.place(sent.receiver)
    step = Step(
        key=key(site, sent.train, "confirm", sent.id),
        label="Верно",
        call=call(now, f"{route}/confirm"),
        words=words,
        train=sent.train,
        incoming=waiting.read_back,
    )
    if not waiting.read_back and receiver.is_electronic:
        step.call, step.waiting = None, f"Ждём, когда {receiver.name} повторит текст."
        return step
    if not waiting.read_back:
        step.fields = [
            fields.surname(now, ConfirmBody, "received_by", "кто повторил", receiver.code)
        ]
    heard_by = "".join(str(field.value) for field in step.fields)
    command = ConfirmTelephonogram(
        station=now.code, telephonogram=sent.id, section=sent.section, received_by=heard_by
    )
    return judged_as(now, step, command)
