"""What is stored must be what a replay of the ledger would store."""

from django.db import connection

from journals.ledger import rows
from journals.network.codec import from_json, to_json
from journals.rules.events import HelpRequested
from journals.rules.passages import Spot


def test_a_whole_kilometre_is_written_as_it_is_read_back():
    asked = HelpRequested(track=1, id="H", passage="G", train="2001", spot=Spot(107, 5))
    written = to_json(asked)
    assert '"spot":{"km":107.0,"picket":5}' in written
    assert to_json(from_json(written, HelpRequested)) == written


def test_texts_sent_as_an_array_reach_the_database_as_they_were(db):
    texts = ["", "NULL", '{"a":"\\"б\\n"}', "\\", " ,{}'\n"]
    with connection.cursor() as cursor:
        cursor.execute("SELECT %s::text[], %s::bool[]", [rows.array(texts), rows.array([False])])
        assert cursor.fetchone() == (texts, [False])
