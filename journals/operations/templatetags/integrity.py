from django import template

from journals.operations import integrity

register = template.Library()


@register.inclusion_tag("operations/_alarm.html")
def integrity_alarm() -> dict[str, bool]:
    return {"alarming": integrity.is_alarming()}
