"""Railway words and times for templates."""

from datetime import datetime

from django import template
from django.conf import settings
from django.utils import timezone

from journals.desk.release import release
from journals.rules import clock, sentences
from journals.rules.blank_facts import Form
from journals.rules.layout import ROMAN, WORKING_NAMES, Working, km_text
from journals.rules.passages import STATE_NAMES as STATE_NAMES
from journals.rules.passages import LineState
from journals.rules.people import TITLES, Role

register = template.Library()
register.simple_tag(release, name="release")
PERMIT_STATUS_NAMES = {
    "draft": "не подписан",
    "issued": "действует",
    "used": "использован",
    "annulled": "аннулирован",
}


@register.filter
def km(value: float) -> str:
    return km_text(value)


@register.filter
def roman(track: int) -> str:
    return ROMAN[track]


@register.filter
def state_name(state: str) -> str:
    return STATE_NAMES[LineState(state)]


@register.filter
def permit_status(status: str) -> str:
    return PERMIT_STATUS_NAMES[status]


@register.filter
def hm(moment: datetime | None) -> str:
    return clock.clock(moment) if moment else ""


@register.filter
def day_hm(moment: datetime | None) -> str:
    return f"{clock.moscow(moment):%d.%m.%Y %H:%M}" if moment else ""


@register.filter
def working_name(working: str) -> str:
    return WORKING_NAMES[Working(working)]


@register.filter
def form_name(form: str) -> str:
    return Form(form).russian


@register.filter
def role_name(role: str) -> str:
    return TITLES[Role(role)]


@register.filter
def sentence(text: str) -> str:
    return sentences.sentence(text)


@register.simple_tag
def is_demo() -> bool:
    return bool(settings.DEMO)


@register.simple_tag
def server_time() -> str:
    return timezone.now().isoformat()
