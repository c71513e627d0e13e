"""Who may write what (app. 5, cl. 3 and 13)."""

from journals.rules import commands as c
from journals.rules.layout import Journal, Layout
from journals.rules.lines import OrderKind
from journals.rules.people import DISPATCHERS as DISPATCHERS
from journals.rules.people import STATION_STAFF as STATION_STAFF
from journals.rules.people import Role, same_surname
from journals.rules.refusals import OURS, Code, Forbidden, Invalid, Refusal
from journals.rules.world import Station, World

MOST_DRAFTS = 30
# The neighbours of a station that is marked «работает на бумаге» make its other entries for it.
_WHILE_ON_PAPER = (c.EnterPaperRow, c.EndPaperRows, c.HandOver, c.LeaveDuty, c.ReportObstruction)
# The dispatcher may give these.
_FOR_ANY_STATION = (c.ConfirmTakeBack, c.ConfirmStation, c.ExplainDelay)


def roles_for(command: type[c.Command]) -> frozenset[Role]:
    return command.roles


def require_role(command: type[c.Command], role: Role) -> None:
    if role not in roles_for(command):
        raise Forbidden("Ваша должность не позволяет делать такую запись.")


def require_access(world: World, command: c.Command, ctx: c.Context) -> None:
    require_role(type(command), ctx.actor.role)
    if not isinstance(command, c.StationCommand) or isinstance(command, c.LogPrint):
        return
    if command.station not in ctx.stations:
        raise Forbidden("Эта станция за вами не закреплена.")
    station = world.station(command.station)
    if isinstance(command, c.TakeDuty | c.ExpectTrain) or ctx.actor.role is Role.INSPECTOR:
        return
    if _takes_reserve_control(command, ctx):
        return
    if ctx.actor.role is not Role.DISPATCHER:
        require_on_duty(station, ctx)
    elif not (station.place.keeper is Journal.UNSTAFFED or isinstance(command, _FOR_ANY_STATION)):
        raise Forbidden("Журнал этой станции ведёт её дежурный.")
    if station.place.keeper is Journal.PAPER and not isinstance(command, _WHILE_ON_PAPER):
        detail = (
            f"Станция {station.place.name} отмечена как работающая на бумаге. Отправьте записи "
            "с бумаги или, если их нет, вернитесь к работе в системе."
        )
        raise Refusal(Code.NOT_ON_DUTY, OURS, detail)


def _takes_reserve_control(command: c.Command, ctx: c.Context) -> bool:
    """Nobody can be on duty until this order is written down."""
    order = command.order if isinstance(command, c.ReceiveOrder) else None
    reserve = order is not None and order.kind is OrderKind.RESERVE_CONTROL
    return reserve and ctx.actor.role is Role.DUTY_OFFICER


def is_on_duty(station: Station, username: str) -> bool:
    on_duty = (station.officer, *station.operators)
    return station.place.has_desk and any(p and p.username == username for p in on_duty)


def require_on_duty(station: Station, ctx: c.Context) -> None:
    if not is_on_duty(station, ctx.actor.username):
        holder = f" Дежурит {station.officer.signature}." if station.officer else ""
        raise Refusal(
            Code.NOT_ON_DUTY,
            "G/59",
            f"Вы не на дежурстве по станции {station.place.name}.{holder} Примите дежурство.",
        )


def require_in_district(layout: Layout, ctx: c.Context) -> None:
    if not any(place.code in ctx.stations for place in layout.places):
        raise Forbidden("Этот перегон за вами не закреплён.")


def dispatcher_signature(ctx: c.Context, signed_by: str) -> str:
    """A dispatcher system acts only in a dispatcher's name."""
    if ctx.actor.role is not Role.INTEGRATION:
        return ctx.actor.signature
    if not signed_by:
        raise Invalid("signed_by", "Укажите фамилию диспетчера, от имени которого дано указание.")
    return f"ДНЦ {signed_by}"


def require_surname(
    station: Station, layout: Layout, neighbour: str, surname: str, *, late: bool = False
) -> None:
    """Only with those whose surnames were recorded when they took duty (app. 5, cl. 18)."""
    place = layout.place(neighbour)
    known = station.neighbour_surnames.get(neighbour, ())
    known += station.past_surnames.get(neighbour, ()) if late else ()
    if place.keeper is Journal.UNSTAFFED and not known:
        return
    if not known:
        detail = f"По станции {place.name} фамилии не записаны. Сначала запишите, кто там дежурит."
        raise Refusal(Code.SURNAME_MISMATCH, "5/18", detail)
    if not any(same_surname(surname, each) for each in known):
        raise Refusal(
            Code.SURNAME_MISMATCH,
            "5/18",
            f"Фамилия «{surname}» не совпадает: по станции {place.name} записаны: "
            f"{', '.join(known)}. "
            "Если там сменилось дежурство, сначала запишите новые фамилии.",
        )


def require_room_for_draft(station: Station) -> None:
    if len(station.drafts) >= MOST_DRAFTS:
        raise Refusal(
            Code.TOO_MANY_DRAFTS,
            OURS,
            f"Подписи ждут уже {MOST_DRAFTS} записей. Подпишите или отмените их.",
        )
