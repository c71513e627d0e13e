"""A page's link to its chapter."""

from django import template

from journals.manual.topics import topic_of

register = template.Library()


@register.filter
def manual_address(path: str) -> str:
    """A page with no chapter, such as one that was not found, leads to the contents."""
    topic = topic_of(path)
    return f"/guide/{topic}" if topic else "/guide"
