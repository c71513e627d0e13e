"""What a refused command tried to do, in railway words."""

from journals.ledger.models import RefusedCommand
from journals.rules.blank_facts import Form
from journals.rules.kinds import KINDS, MOVE_NAMES
from journals.rules.layout import Layout
from journals.rules.order_kinds import ORDERS

_MOVES = {move.value: name.lower() for move, name in MOVE_NAMES.items()}
_CALLS = {kind.value: row.hearing for kind, row in KINDS.items()}
_FORMS = {form.value: form.russian for form in Form}
_ORDERS = {kind.value: row.name for kind, row in ORDERS.items()}
_VARIANTS = {
    "RecordMovement": _MOVES,
    "CorrectMovement": _MOVES,
    "TakeBackMovement": _MOVES,
    "WriteTelephonogram": _CALLS,
    "IssuePermit": _FORMS,
    "AnnulPermit": _FORMS,
    "IssueOrder": _ORDERS,
    "ReceiveOrder": _ORDERS,
}
# By the command's name, which is what the log keeps.
ATTEMPTS = {
    "TakeDuty": "принять дежурство",
    "HandOver": "сдать дежурство",
    "LeaveDuty": "сдать дежурство",
    "RecordNeighbourShift": "записать фамилии дежурных у соседа",
    "WriteNote": "сделать запись в журнале движения",
    "WriteTelephonogram": "записать телефонограмму",
    "SignTelephonogram": "подписать телефонограмму",
    "VoidTelephonogram": "признать телефонограмму недействительной",
    "ReadBack": "повторить телефонограмму",
    "ConfirmTelephonogram": "ответить «Верно» на телефонограмму",
    "IssuePermit": "выдать бланк",
    "SignPermit": "подписать бланк",
    "AnnulPermit": "аннулировать бланк",
    "LogPrint": "напечатать бланк",
    "RecordMovement": "записать движение",
    "CorrectMovement": "исправить запись",
    "TakeBackMovement": "отменить запись",
    "ConfirmTakeBack": "подтвердить отмену отправления",
    "RenumberTrain": "сменить номер поезда",
    "NoteDelay": "записать задержку поезда",
    "ExplainDelay": "записать причину задержки",
    "ExpectTrain": "сообщить об ожидаемом поезде",
    "FormTrain": "записать формирование поезда",
    "MoveTrain": "переставить поезд на другой путь",
    "EndTrain": "расформировать поезд или убрать его с пути",
    "LeaveWagons": "записать вагоны на станционном пути",
    "RemoveWagons": "убрать вагоны со станционного пути",
    "CloseTrack": "закрыть станционный путь",
    "OpenTrack": "открыть станционный путь",
    "IssueOrder": "дать приказ",
    "CancelOrder": "отменить приказ",
    "ReceiveOrder": "записать приказ, принятый по телефону",
    "AcknowledgeOrder": "подтвердить приказ",
    "ReadOrderBack": "повторить приказ",
    "ConfirmOrder": "ответить «Выполняйте» на приказ",
    "TellDriver": "передать приказ машинисту",
    "PassOrderToDriver": "передать приказ машинисту",
    "TakeDistrict": "принять дежурство по участку",
    "HandDistrictOver": "сдать дежурство по участку",
    "IssueWarning": "выдать предупреждение",
    "CancelWarning": "отменить предупреждение",
    "RecordFault": "записать неисправность",
    "AttendFault": "записать явку на неисправность",
    "RepairFault": "записать устранение неисправности",
    "DeclareOutage": "записать перерыв связи",
    "RecordInspection": "записать проверку свободности перегона",
    "ReceiveNotice": "принять письменное извещение",
    "RequestHelp": "записать требование помощи",
    "AgreeLineState": "сверить состояние перегона",
    "ReportObstruction": "записать препятствие",
    "AcknowledgeObstruction": "подтвердить сообщение о препятствии",
    "LiftObstruction": "снять препятствие",
    "ConfirmLineState": "подтвердить состояние пути",
    "EnterPaperRow": "внести строку с бумаги",
    "EndPaperRows": "внести записи с бумаги",
    "MarkPaperNeighbour": "отметить, что сосед работает на бумаге",
    "DefineNetwork": "изменить станции и перегоны",
    "DefineUser": "изменить данные работника",
    "DefineCategories": "изменить категории поездов",
    "ConfirmStation": "подтвердить журнал станции",
    "ConfirmDistrict": "подтвердить номера приказов и предупреждений",
    "DoubtRecord": "отметить перерыв в работе журнала",
    "CutHistory": "восстановить журналы из копии",
}


def tried(row: RefusedCommand, layout: Layout | None) -> str:
    action = ATTEMPTS.get(row.command, "сделать запись")
    variant = _VARIANTS.get(row.command, {}).get(row.variant)
    train = f"поезд № {row.train}" if row.train else ""
    if variant and row.command == "RecordMovement":
        action, variant, train = f"записать {variant} № {row.train}", "", ""
    what = f"Попытка {action} ({variant})" if variant else f"Попытка {action}"
    return ", ".join(filter(None, (what, train, f"перегон {layout.name}" if layout else "")))
