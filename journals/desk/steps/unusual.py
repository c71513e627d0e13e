"""What else can be done about a train: giving up, turning back, and facts that break a rule."""

from journals.api.bodies.movements import RenumberBody
from journals.desk.asking import ask
from journals.desk.forms import Step
from journals.desk.situation import Situation
from journals.desk.steps import moving, permitting, telephoning
from journals.desk.steps.judging import call, judged
from journals.rules.commands import Move
from journals.rules.layout import FAILURE_WORKINGS, Place, Working
from journals.rules.passages import Kind, Passage
from journals.rules.site import Site
from journals.rules.telephone import beyond_post
from journals.rules.workings import Judge


def about_passage(now: Situation, site: Site, passage: Passage) -> list[Step]:
    if passage.departed:
        return _on_line(now, site, passage)
    ours, train = passage.origin == now.code, passage.train
    steps = [permitting.annul_held(now, permit, train) for permit in passage.permits if ours]
    if site.working in FAILURE_WORKINGS:
        steps.append(_will_not_run(now, site, train))
    elif passage.calls and ours:
        steps.append(telephoning.say(now, site, Kind.CANCELLED, train, passage.destination))
        steps[-1].confirm = f"Отказаться от отправления поезда № {train}?"
    elif passage.calls and not site.layout.place(passage.origin).is_electronic:
        steps.append(telephoning.hear(now, site, Kind.CANCELLED, train, passage.origin))
    if ours and passage.run.banker_km is not None and site.working is Working.SEMI_AUTOMATIC_BLOCK:
        steps.append(permitting.past_signal(now, site, train, for_banker=True))
    if passage.staff_part:
        steps.append(_delayed(now, site, train))
    side = moving.departure if ours else moving.arrival
    return [*steps, side(now, site, train, passage)]


def _will_not_run(now: Situation, site: Site, train: str) -> Step:
    about = {"section": site.section.code, "track": site.track, "train": train}
    step = Step(
        key=telephoning.key(site, train, "notice", "cancelled"),
        label="Поезд отправлен не будет",
        call=call(now, "notices", kind="cancelled", **about),
        confirm=f"Есть письменное уведомление, что поезд № {train} отправлен не будет?",
        train=train,
    )
    return judged(now, step)


def _on_line(now: Situation, site: Site, passage: Passage) -> list[Step]:
    train, origin = passage.train, site.layout.place(passage.origin)
    banker = [moving.ask_for_help(now, site, train, banker=True)] if passage.banker_is_out else []
    if passage.train_is_in:
        return banker
    steps = [moving.ask_for_help(now, site, train), *banker]
    if origin.code == now.code:
        steps.append(moving.arrival(now, site, train, passage, Move.RETURN))
    elif not origin.is_electronic and site.working is Working.TELEPHONE:
        steps.append(telephoning.hear(now, site, Kind.RETURNED, train, origin.code))
    elif not origin.is_electronic:
        steps.append(moving.reported(now, site, Move.RETURN, train, origin.code))
    far = site.layout.place(passage.destination)
    if passage.turns_beyond(site.layout) and site.working is Working.TELEPHONE:
        speak = telephoning.say if far.code == now.code else telephoning.hear
        other = origin.code if far.code == now.code else far.code
        steps += [speak(now, site, kind, train, other) for kind in beyond_post.KINDS]
    if far.code == now.code:
        steps.append(moving.arrival(now, site, train, passage))
    elif not far.is_electronic and site.working is Working.TELEPHONE:
        steps.append(telephoning.hear(now, site, Kind.PASSED, train, far.code))
        steps.append(moving.reported(now, site, Move.ARRIVAL, train, far.code))
    return steps


def _delayed(now: Situation, site: Site, train: str) -> Step:
    return Step(
        key=telephoning.key(site, train, "delay"),
        label="Поезд задержан",
        call=call(now, "delays", section=site.section.code, train=train),
        train=train,
    )


def leaving(now: Situation, site: Site, train: str) -> list[Step]:
    one_at_a_time = site.rules.judge is Judge.BLOCK and not site.rules.following
    steps = [moving.departure(now, site, train), moving.shunting(now, site, train)]
    return steps + ([_delayed(now, site, train)] if one_at_a_time else [])


def coming(now: Situation, site: Site, train: str, origin: Place) -> list[Step]:
    steps = [moving.arrival(now, site, train, None)]
    if not origin.is_electronic and site.working is Working.TELEPHONE:
        kinds = (Kind.DEPARTED, Kind.PASSED)
        steps += [telephoning.hear(now, site, kind, train, origin.code) for kind in kinds]
    return [*steps, moving.ask_for_help(now, site, train)]


def renumber(now: Situation, train: str, new_train: str = "") -> Step:
    return Step(
        key=f"renumber {train}",
        label=f"Это № {train}: сменить номер" if new_train else "Сменить номер",
        call=call(now, "renumberings", train=train),
        fields=[ask(RenumberBody, "new_train", "новый №", new_train)],
        train=train,
    )
