"""A remembered fragment is what the template would render."""

from dataclasses import replace

import pytest
from django.template.loader import render_to_string

from journals.desk.forms import Call, Field, Step
from journals.desk.templatetags.fragments import fragment
from journals.rules.refusals import Code, Refusal

STEP = Step(key="go", label="Отправился", call=Call("/movements"), fields=[Field("a", "путь")])


@pytest.mark.parametrize(
    "change",
    [
        {"label": "<b>Прибыл</b>"},
        {"call": Call("/movements", {"train": "2001"})},
        {"fields": [Field("a", "путь", value="3")]},
        {"barred": Refusal(Code.LINE_OCCUPIED, "5/2", "Занят поездом № 2001.")},
        {"barred": Refusal(Code.LINE_OCCUPIED, "5/2", "Занят поездом № 2003.")},
        {"barred": Refusal(Code.LINE_OCCUPIED, "5/3", "Занят поездом № 2003.")},
    ],
)
def test_a_step_that_differs_in_anything_is_rendered_again(change):
    before, step = fragment("desk/_step.html", step=STEP), replace(STEP, **change)
    shown = fragment("desk/_step.html", step=step)
    assert shown == render_to_string("desk/_step.html", {"step": step}) != before
    assert "<b>" not in shown


def test_a_value_that_cannot_be_compared_is_not_remembered():
    with pytest.raises(NotImplementedError, match="object"):
        fragment("desk/_step.html", step=object())
