"""Judging a blank that concerns a line, and filling it in."""

from dataclasses import dataclass, field, replace

from journals.rules import block, closed_line, possessions
from journals.rules.blank_facts import BlankFacts, Form, NoticeKind
from journals.rules.commands import Context, IssuePermit
from journals.rules.events import Event, PassageOpened
from journals.rules.failure import notices, running
from journals.rules.guards import (
    named_track,
    require_in_order,
    require_not_departed,
    require_ready,
    require_run_within,
    require_station_track,
)
from journals.rules.history import live_only
from journals.rules.layout import (
    WORKING_NAMES,
    Working,
    km_text,
)
from journals.rules.lines import Section
from journals.rules.passages import Passage, Run
from journals.rules.permits import shunting, warrants
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.site import Site, leaving, locate, new_passage, route_from, section_at, train_of
from journals.rules.workings import FORM_CLAUSES
from journals.rules.world import World

_JUDGES = {
    Form.DU_50: warrants.require_may_permit,
    Form.DU_52: block.require_may_permit,
    Form.DU_54: block.require_may_permit,
    Form.DU_56: running.require_may_permit,
    Form.DU_64: closed_line.require_may_permit,
}


@dataclass(frozen=True, slots=True)
class Granted:
    site: Site
    facts: BlankFacts
    passage: str = ""
    before: list[Event] = field(default_factory=list)


def judge(world: World, command: IssuePermit, ctx: Context, facts: BlankFacts) -> Granted:
    section = section_at(world, command.station, command.section)
    if command.form is Form.DU_55:
        return _hand_over(world, section, command, ctx, facts)
    site, known, passage = _placed(world, section, command, ctx)
    require_in_order(section, ctx)
    if command.shunting:
        shunting.require_may_permit(site, passage, command, known=known is not None)
    else:
        _require_line_takes_form(site, command.form, passage)
        _JUDGES[command.form](site, passage, command, known=known is not None)
    _require_not_issued(site, passage, command)
    require_run_within(site, passage.run, odd=passage.odd)
    closed_line.require_stop(site, passage)
    return _granted(site, known, passage, command, facts)


def as_written(world: World, command: IssuePermit, ctx: Context, facts: BlankFacts) -> Granted:
    """A blank that was handed out on paper is a fact, whatever the line says."""
    if command.form is Form.DU_55:
        return judge(world, command, ctx, facts)
    section = section_at(world, command.station, command.section)
    return _granted(*_placed(world, section, command, ctx), command, facts)


def _placed(
    world: World, section: Section, command: IssuePermit, ctx: Context
) -> tuple[Site, Passage | None, Passage]:
    """The line, the train's passage there if it has one, and that passage with this blank."""
    if command.form not in (Form.DU_56, Form.DU_64) or command.station_track:
        require_station_track(world.station(command.station), command.station_track)
    route = route_from(section.layout, command.station, command.train, command.to_post)
    track = command.track or _helped_track(section, command, ctx)
    site, known = leaving(
        world,
        section,
        command.station,
        ctx,
        train=command.train,
        track=track,
        route=route,
        another_train=command.another_train,
    )
    passage = _passage(known, new_passage(site, command.train, route, command.run), command)
    passage = replace(passage, namesake=passage.namesake or command.another_train)
    return site, known, possessions.as_sent(site, passage)


def _granted(
    site: Site, known: Passage | None, passage: Passage, command: IssuePermit, facts: BlankFacts
) -> Granted:
    opening: list[Event] = (
        [] if passage == known else [PassageOpened(**site.where, passage=passage)]
    )
    return Granted(site, _filled(site, passage, command, facts), passage.id, opening)


def _helped_track(section: Section, command: IssuePermit, ctx: Context) -> int | None:
    found = command.helps and locate(section, ctx, command.helps, None, lambda p: p.departed)
    return found[0] if found else None


def _passage(known: Passage | None, fresh: Passage, command: IssuePermit) -> Passage:
    """What was agreed by telephone, or written on the train's first blank, stands."""
    if command.form is Form.DU_64:
        fresh = replace(fresh, works_to=command.works_to, helps=command.helps, alone=False)
        return known if known and known.works_to else fresh
    if command.shunting and not (known and known.holds):
        return replace(fresh, shunting=True, alone=False)
    if known and known.shunting != command.shunting:
        raise Invalid("shunting", f"Под № {known.train} уже согласовано другое передвижение.")
    if known is None:
        return replace(fresh, by_telephone=command.form is Form.DU_50)
    agreed = known.calls or known.permits
    if agreed and command.run not in (Run(), known.run):
        raise Invalid("to_km", f"Поезд № {known.train} согласован на других условиях.")
    run = known.run if agreed else fresh.run
    # A train that had consent and then got ДУ-56 runs with no telephone to report it in (7/14).
    by_telephone = known.by_telephone and command.form is not Form.DU_56
    return replace(known, train=train_of(known, fresh.train), run=run, by_telephone=by_telephone)


@live_only
def _require_line_takes_form(site: Site, form: Form, passage: Passage | None) -> None:
    if form is Form.DU_64:
        closed_line.require_closed(
            site, passage.origin if passage and passage.ahead_of_closure else ""
        )
        return
    require_ready(site)
    if form not in site.rules.blanks:
        right = [each.russian for each in sorted(site.rules.blanks)]
        advice = f"При ней выдают: {', '.join(right)}." if right else "Разрешением служит жезл."
        detail = (
            f"{site.name}: действует {WORKING_NAMES[site.working]}, бланк {form.russian} не "
            f"применяется. {advice}"
        )
        raise Refusal(Code.WRONG_FORM, FORM_CLAUSES[form], detail)
    if passage and site.working is not Working.TELEPHONE:
        block.require_signalled(site, passage)


def _require_not_issued(site: Site, passage: Passage, command: IssuePermit) -> None:
    """A train with a permit from before a total failure gets ДУ-56 besides (7/11, 7/14)."""
    require_not_departed(passage, site.rules.clause)
    for permit in site.permits_of(passage):
        supersedes = command.form is Form.DU_56 and permit.form is not Form.DU_56
        if permit.for_banker == command.for_banker and not supersedes:
            detail = (
                f"На поезд № {passage.train} уже выдан бланк {permit.form.russian}. "
                "Если он испорчен, аннулируйте его и выпишите новый."
            )
            raise Refusal(Code.ALREADY_ISSUED, FORM_CLAUSES[permit.form], detail)
    if command.for_banker and passage.run.banker_km is None:
        detail = "Свой бланк получает только толкач, возвращающийся с перегона."
        raise Refusal(Code.WRONG_STATUS, "5/9", detail)


def _hand_over(
    world: World, section: Section, command: IssuePermit, ctx: Context, facts: BlankFacts
) -> Granted:
    site = notices.single_site(world, section, command.station, command.track, ctx)
    require_in_order(section, ctx)
    _require_line_takes_form(site, Form.DU_55, None)
    notices.require_may_hand_over(site)
    neighbour = site.layout.across_from(site.station)
    facts = replace(
        facts,
        train="",
        notice=NoticeKind.SEND_YOURS,
        destination=neighbour.name,
        section=site.layout.name,
    )
    return Granted(site, facts)


def _filled(site: Site, passage: Passage, command: IssuePermit, facts: BlankFacts) -> BlankFacts:
    destination = site.layout.place(passage.destination)
    km = passage.run.banker_km if command.for_banker else passage.run.to_km
    if passage.works_to:
        km = passage.works_to.km
    marks = warrants.marks(site, passage, command) if command.form is Form.DU_50 else ()
    if passage.shunting:
        marks = shunting.marks(site, passage)
    if command.first_block_unknown:
        marks = ("О свободности первого блок-участка сведений нет",)
    return replace(
        facts,
        train=passage.train,
        for_banker=command.for_banker,
        station_track=_station_track(site, command.station_track),
        line=site.layout.track_word(site.track),
        destination=destination.name,
        destination_is_post=destination.is_post,
        section=site.layout.name,
        to_km="" if km is None else km_text(km),
        picket=passage.works_to.picket if passage.works_to else None,
        marks=(*marks, *possessions.marks(site, passage)),
        item=command.item,
        signal=command.signal,
        route_signal=command.route_signal,
        group_signal=command.group_signal,
        cab_signalling=site.working is Working.CAB_SIGNALLING,
        block_works=passage.shunting and site.working is not Working.TELEPHONE,
        previous_arrived=running.previous_arrived(site, passage),
        locomotive=command.locomotive,
        purpose=command.purpose,
        entries=possessions.entries(site, passage),
    )


def _station_track(site: Site, typed: str) -> str:
    """A post has no station tracks: its trains leave from the line itself."""
    if typed:
        return named_track(site.world.station(site.station), typed)
    if not site.layout.place(site.station).is_post:
        return ""
    return "главного" if site.layout.tracks == 1 else site.layout.track_word(site.track)
