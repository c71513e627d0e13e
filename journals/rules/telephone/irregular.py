"""An incoming telephonogram that breaks a rule is still a fact: it is written down as heard."""

from dataclasses import replace

from journals.rules.commands import Context, WriteTelephonogram
from journals.rules.events import MovementRecorded
from journals.rules.kinds import KINDS, SHUNTING_KINDS
from journals.rules.lines import Section
from journals.rules.passages import CHANGE_KINDS, Kind
from journals.rules.refusals import Invalid
from journals.rules.site import Site, new_passage, route_from, train_of
from journals.rules.telephone import reports, shunting, switching
from journals.rules.telephone.message import Message, default_pair, default_site, find_turn
from journals.rules.texts import telephonograms as words
from journals.rules.world import World


def as_heard(world: World, section: Section, command: WriteTelephonogram, ctx: Context) -> Message:
    """It grants nothing and frees nothing; a departure occupies the line."""
    message = worded(world, section, command, ctx)
    if section.layout.place(message.sender).is_electronic:
        raise Invalid("incoming", "Эта станция работает в системе и подаёт телефонограммы сама.")
    if message.counts_as is not Kind.DEPARTED:
        return message
    if reports.is_of_this_run(find_turn(world, section, command, ctx, Kind.DEPARTED), command, ctx):
        return message
    site = Site(world, section, message.track, command.station, ctx)
    facts = reports.reported_movement(
        site, command, Kind.DEPARTED, message.sender, command.irregular
    )
    passages = tuple(each.passage for each in facts if isinstance(each, MovementRecorded))
    return replace(message, passages=passages, facts=facts)


def worded(world: World, section: Section, command: WriteTelephonogram, ctx: Context) -> Message:
    """The words alone, whatever the line says."""
    if command.kind in SHUNTING_KINDS:
        return shunting.exchange(world, section, command, replace(ctx, late=True))
    if command.kind in CHANGE_KINDS:
        return switching.change(world, section, command, replace(ctx, late=True))
    layout = section.layout
    counts_as = reports.meaning(world, section, command, ctx)
    turn = find_turn(world, section, command, ctx, counts_as)
    sender, receiver = (turn.sender, turn.receiver) if turn else default_pair(layout, command)
    site = turn.site if turn else default_site(world, section, command, ctx, counts_as)
    origin = receiver if KINDS[counts_as].from_destination else sender
    route = route_from(layout, origin, command.train, command.to_post, command.towards)
    passage = turn.passage if turn else new_passage(site, command.train, route, command.run)
    passage = replace(passage, train=train_of(passage, command.train))
    if counts_as is Kind.REQUEST:
        text = words.request(layout, site.track, passage)
    elif counts_as is Kind.CONSENT:
        text = words.consent(layout, site.track, passage, sender)
    elif counts_as is Kind.CANCELLED:
        text = words.cancelled(passage.train)
    else:
        kinds = (command.kind, counts_as)
        text = words.report(layout, site.track, passage, kinds, command.time or ctx.at)
    if command.then_request:
        text = words.joined_request(text, command.then_request)
    return Message(
        track=site.track,
        sender=sender,
        receiver=receiver,
        counts_as=counts_as,
        train=passage.train,
        text=text,
    )
