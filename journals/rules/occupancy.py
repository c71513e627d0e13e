"""The validator's core: which trains stand in a train's way."""

from collections.abc import Sequence

from journals.rules.clock import clock
from journals.rules.history import live_only
from journals.rules.passages import LineState, Passage
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.site import Site


def require_free(site: Site, own: Passage | None, clause: str) -> None:
    """No other train holds the line, nor comes this way from beyond a block post."""
    require_unheld(site, own)
    others = [each for each in _holders(site, own) if not _is_with(each, own)]
    refuse_for(site, others + _opposing_beyond_posts(site, own), clause)


def require_clear_to_follow(site: Site, own: Passage, clause: str) -> None:
    """Trains may follow one another, never oppose; one permit is live at a time."""
    require_unheld(site, own)
    in_the_way = [
        each
        for each in _holders(site, own)
        if each.id != own.id
        and (each.odd != own.odd or not each.can_be_followed or _is_waiting_to_leave(each))
    ]
    refuse_for(site, in_the_way + _opposing_beyond_posts(site, own), clause)


@live_only
def require_unheld(site: Site, own: Passage | None = None) -> None:
    """Nothing without a train number holds the line."""
    for each in site.line.obstructions:
        detail = (
            f"{site.name}: препятствие ({each.reason.rstrip('.')}), записано в {clock(each.at)}. "
            "Дождитесь записи о его устранении; до неё отправляют только по разрешению ДУ-64."
        )
        raise Refusal(Code.LINE_OCCUPIED, OURS, detail)
    require_no_shunting(site, own)


@live_only
def require_no_shunting(site: Site, own: Passage | None) -> None:
    by = site.line.shunted_by
    if by and not (own and own.shunting and own.origin == by):
        detail = (
            f"{site.name} занят манёврами с выездом за границу станции. Дождитесь телефонограммы "
            "об их окончании и слова «Верно»."
        )
        raise Refusal(Code.LINE_OCCUPIED, "10/44", detail)


def _holders(site: Site, own: Passage | None) -> list[Passage]:
    """A train that works beyond a block post is not in its own way there."""

    def is_own_run(other: Passage) -> bool:
        from_behind = site.line.passage(other.id) is None
        return (
            from_behind and own is not None and own.odd == other.odd and own.is_named(other.train)
        )

    return [each for each in site.holders if not is_own_run(each)]


def _is_waiting_to_leave(passage: Passage) -> bool:
    # One line-clear order may cover several following trains (1/17).
    if passage.departed or passage.announced_by:
        return False
    return bool(passage.live_permits or not passage.line_clear)


def _is_with(other: Passage, own: Passage | None) -> bool:
    """A train is not in its own way, nor is its partner by time interval while all goes well."""
    if own is None or other.id == own.id:
        return own is not None
    if not own.pair or other.pair != own.pair:
        return False
    return other.can_be_followed if own.second else not other.departed


def _opposing_beyond_posts(site: Site, own: Passage | None) -> list[Passage]:
    """Trains cannot cross at a block post, so the direction is held from station to station."""
    stretch = site.layout.stretch
    if own is None or not stretch or len(site.world.joined_with(site.section.code)) > 1:
        return []
    return [
        passage
        for piece in site.world.sections(stretch)
        if piece.code != site.section.code
        for passage in piece.line(site.track).holders
        if passage.odd != own.odd
    ]


@live_only
def refuse_for(site: Site, in_the_way: Sequence[Passage], clause: str, advice: str = "") -> None:
    if not in_the_way:
        return
    trains = list(dict.fromkeys(passage.train for passage in in_the_way))
    on_line = [passage for passage in in_the_way if passage.state is LineState.OCCUPIED]
    first = (on_line or in_the_way)[0]
    if on_line:
        detail = f"{site.name} занят поездом № {first.train}. {advice or what_would_clear(first)}"
        raise Refusal(Code.LINE_OCCUPIED, clause, detail, trains)
    detail = f"{site.name} закреплён за поездом № {first.train}. {what_would_clear(first)}"
    raise Refusal(Code.LINE_RESERVED, clause, detail, trains)


def what_would_clear(passage: Passage) -> str:
    if passage.live_permits:
        return "Дождитесь его отправления и прибытия или аннулируйте выданный бланк."
    if passage.announced_by and not passage.departed:
        return "Он проследовал пост: запишите сообщение поста об этом, затем его прибытие."
    if not passage.departed:
        return "Дождитесь его отправления и прибытия или отмены отправления."
    if not passage.complete:
        return "Он прибыл не в полном составе: оставшуюся часть выводят по разрешению ДУ-64."
    if passage.stops:
        return "Он остановился на перегоне: дождитесь его прибытия или вывода."
    if passage.is_in:
        return "Путь освободится после телефонограммы о прибытии и слова «Верно»."
    if passage.train_is_in:
        return "Дождитесь возвращения толкача."
    if passage.shunting or passage.run.to_km is not None:
        return "Дождитесь его возвращения."
    return "Дождитесь его прибытия."
