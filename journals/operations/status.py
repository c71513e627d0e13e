"""The installation's condition in the administrator's words."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from django.conf import settings
from django.template.defaultfilters import filesizeformat

from journals.api.webhooks.models import Webhook
from journals.audit.trail import host_of
from journals.operations.condition import Condition, Disk
from journals.operations.shipping.report import Standing
from journals.rules.clock import moscow


@dataclass(frozen=True, slots=True)
class Row:
    name: str
    fact: str
    troubles: tuple[str, ...] = ()
    advice: str = ""


def rows(now: Condition) -> list[Row]:
    waits = "Записи и бланки работают, но копии, проверки и отправка событий ждут."
    shared = now.disks["data"].device == now.disks["backups"].device
    copy_away = "Копии лежат на одном диске с данными: переносите их на другую машину."
    return [
        _backup(now),
        *([] if settings.DEMO else [_second_copy(Standing.current())]),
        _integrity(now),
        _process(now, "worker", "Фоновые работы", waits),
        _process(now, "beat", "Расписание работ", "Ночные копии и проверки не запускаются."),
        *_webhooks(),
        _disk("Диск с данными", now.disks["data"]),
        _disk("Диск с копиями", now.disks["backups"], copy_away if shared else ""),
    ]


def _when(moment: datetime) -> str:
    return f"{moscow(moment):%d.%m.%Y в %H:%M}"


def _backup(now: Condition) -> Row:
    name, backup, troubles = "Резервная копия", now.backup, []
    if now.night and now.night.error:
        troubles.append(f"Ночная работа {_when(now.night.at)} не удалась: {now.night.error}")
    if backup is None:
        return Row(
            name, "", ("Копий ещё нет.", *troubles), "Первая снимается вскоре после запуска."
        )
    if now.is_stale(backup.at):
        troubles.append("Последней копии больше суток.")
    if backup.doubts:
        troubles.append("Последняя копия помечена: реестр был под сомнением.")
    fact = f"Снята {_when(backup.at)}: записей — {backup.seq}, {filesizeformat(backup.size)}."
    return Row(name, fact, tuple(troubles), f"Папка: {Path(backup.path).parent}")


def _second_copy(copy: Standing) -> Row:
    name, report = "Вторая копия", copy.report
    if report is None:
        advice = "Папку на другой машине задаёт переменная PEREGON_SECOND_COPY."
        return Row(name, "", copy.troubles, advice)
    lag = f"Отставание — {copy.lag.total_seconds():.0f} с"
    fact = f"{lag}: передано записей — {report.seq}, ждут передачи — {copy.waiting}."
    base = f" Полная копия снята {_when(report.base_at)}." if report.base_at else ""
    lost = f"Записи, утраченные при обрыве истории, лежат в {report.lost_in}. "
    advice = f"{lost if report.lost_in else ''}Папка: {report.folder}"
    return Row(name, fact + base, copy.troubles, advice)


def _integrity(now: Condition) -> Row:
    name, check = "Целостность журналов", now.check
    if check is None:
        return Row(name, "", ("Проверки ещё не было.",), "Она идёт вслед за ночной копией.")
    stale = ("Последней проверке больше суток.",) if now.is_stale(check.at) else ()
    advice = "" if check.ok else "Старые копии не удаляются, пока расхождение не устранено."
    fact = f"Проверена {_when(check.at)}: записей — {check.seq}."
    return Row(name, fact, check.problems + stale, advice)


def _process(now: Condition, process: str, name: str, consequence: str) -> Row:
    seen = now.seen[process]
    fact = f"Последний отклик {_when(seen)}." if seen else ""
    if now.is_running(process):
        return Row(name, fact)
    return Row(name, fact, ("Нет отклика.",), consequence)


def _webhooks() -> list[Row]:
    """No row where there is no subscriber."""
    webhooks = list(Webhook.objects.order_by("id"))
    fact = f"Подписок — {len(webhooks)}, включено — {sum(each.active for each in webhooks)}."
    troubles = tuple(_failing(each) for each in webhooks if each.failures)
    advice = "События не теряются: они уйдут по порядку, когда получатель ответит."
    return [Row("Отправка событий", fact, troubles, advice if troubles else "")] if webhooks else []


def _failing(webhook: Webhook) -> str:
    last = webhook.deliveries.order_by("id").last()
    sentences = (
        f"Подписка № {webhook.pk} ({webhook.name or host_of(webhook.url)}):",
        f"неудачных попыток подряд — {webhook.failures}.",
        last.error if last else "",
        "" if webhook.active else "Остановлена: её нужно включить снова.",
    )
    return " ".join(filter(None, sentences))


def _disk(name: str, disk: Disk, advice: str = "") -> Row:
    fact = f"Свободно {filesizeformat(disk.free)} из {filesizeformat(disk.total)}."
    return Row(name, fact, ("Место кончается: освободите диск.",) if disk.is_low else (), advice)
