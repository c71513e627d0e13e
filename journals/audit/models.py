"""The trail's entries, and the counts that keep failed sign-ins from flooding it."""

from uuid import uuid4

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone


class Action(models.TextChoices):
    SIGNED_IN = "sign_in.succeeded", "Вход"
    SIGN_IN_FAILED = "sign_in.failed", "Неудачный вход"
    SIGNED_OUT = "sign_in.ended", "Выход"
    USER_CREATED = "user.created", "Работник добавлен"
    USER_CHANGED = "user.changed", "Работник изменён"
    USER_UNLOCKED = "user.unlocked", "Вход открыт"
    TOKEN_ISSUED = "token.issued", "Токен выдан"
    TOKEN_REVOKED = "token.revoked", "Токен отозван"
    WEBHOOK_CREATED = "webhook.created", "Подписка добавлена"
    WEBHOOK_CHANGED = "webhook.changed", "Подписка изменена"
    WEBHOOK_REMOVED = "webhook.removed", "Подписка удалена"
    SETUP_ADDED = "setup.added", "Настройка: добавление"
    SETUP_CHANGED = "setup.changed", "Настройка: изменение"
    SETUP_REMOVED = "setup.removed", "Настройка: удаление"
    EXPORT_ORDERED = "export.ordered", "Выгрузка заказана"
    EXPORT_DOWNLOADED = "export.downloaded", "Выгрузка получена"
    BACKUP_TAKEN = "database.backed_up", "Резервная копия"
    RESTORED = "database.restored", "Восстановление из копии"
    HISTORY_CUT = "database.cut", "Отмечен разрыв истории"
    REBUILT = "database.rebuilt", "Таблицы пересобраны"


class Via(models.TextChoices):
    PAGE = "page", "страница"
    API = "api", "API"
    COMMAND = "command", "команда на сервере"


class Entry(models.Model):
    """Append-only. Names are frozen as text, so an entry outlives what it speaks of."""

    key = models.UUIDField(default=uuid4, unique=True)  # the same in every copy of the database
    at = models.DateTimeField(default=timezone.now, db_index=True)
    action = models.TextField()
    username = models.TextField(blank=True)
    actor = models.TextField(blank=True)
    via = models.TextField()
    source = models.TextField(blank=True)
    subject = models.TextField(blank=True)
    details = ArrayField(models.TextField(), default=list)


class FailureCount(models.Model):
    """Failed sign-ins under one name in the latest hour that had any."""

    name = models.TextField(primary_key=True)
    hour = models.DateTimeField()
    count = models.BigIntegerField()
