from django import template

from journals.demo.line import LOGINS, Login

register = template.Library()


@register.simple_tag
def demo_logins() -> tuple[Login, ...]:
    return LOGINS
