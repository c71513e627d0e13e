"""The list of refusals says what was tried, and leads to the lines as the rules saw them."""

import html
import re
from datetime import UTC, datetime, timedelta
from urllib.parse import urlencode

import pytest

from journals.inspection.attempts import tried
from journals.ledger.models import RefusedCommand
from tests.board.pages import client_of, text_of
from tests.support.api import Failed


def test_a_refusal_leads_to_the_line_as_it_stood_though_it_was_freed_at_an_earlier_time(railway):
    line = railway(now=datetime.now(UTC) - timedelta(minutes=20))
    line.agree("2001")
    line.send_off("2001")
    line.now = None
    with pytest.raises(Failed):
        line.b.send("request", "2002")
    with pytest.raises(Failed):
        line.a.permit("DU-50", "2003")
    with pytest.raises(Failed):
        line.a.move("departure", "2003")
    with pytest.raises(Failed):
        line.person("dispatcher").post("/orders", kind="open", section=line.ab)
    line.now = datetime.now(UTC) - timedelta(minutes=3)
    line.take_in("2001")

    found = line.person("inspector").get("/refusals")["results"]
    assert [each["tried"].removesuffix(", перегон Софрино — Пушкино") for each in found] == [
        "Попытка записать телефонограмму (запрос), поезд № 2002",
        "Попытка выдать бланк (ДУ-50), поезд № 2003",
        "Попытка записать отправление поезда № 2003",
        "Попытка дать приказ (Открыть перегон или путь)",
    ]
    inspector = client_of(line, "inspector")
    links = re.findall(r'"(/inspect/refusal\?.*?)"', inspector.get("/inspect/refusals").text)
    assert len(links) == 4
    for link, refusal in zip(links, found, strict=True):
        text = text_of(inspector.get(html.unescape(link)))
        assert refusal["tried"] in text
        assert "занят поездом № 2001" in text
        assert "прибыл с перегона" not in text

    def state(**query):
        query = urlencode({"at": found[0]["at"]} | query)
        return line.admin.get(f"/sections/{line.ab}/past?{query}")["lines"][0]["line"]["state"]

    assert (state(), state(as_known="true")) == ("free", "occupied")


def test_a_refusal_logged_with_no_variant_is_still_told():
    old = RefusedCommand(command="RecordMovement", variant="", train="2001")
    assert tried(old, None) == "Попытка записать движение, поезд № 2001"
