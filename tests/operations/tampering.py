"""What only the database's owner can do."""

from django.db import connection, transaction

from journals.ledger import chain
from journals.ledger.models import Entry

GUARD = "ALTER TABLE ledger_entry {} TRIGGER ledger_is_append_only"


def sql(query, values=None):
    with connection.cursor() as cursor:
        cursor.execute(query, values)
        return cursor.fetchall() if cursor.description else None


def behind_the_trigger(query, values=None):
    with transaction.atomic():
        sql(GUARD.format("DISABLE"))
        sql(query, values)
        sql(GUARD.format("ENABLE ALWAYS"))


def move_the_head_row():
    last = "SELECT seq, hash FROM ledger_entry ORDER BY seq DESC LIMIT 1"
    sql(f"UPDATE ledger_head SET (seq, hash) = ({last})")


def cut_tail(after):
    behind_the_trigger("DELETE FROM ledger_entry WHERE seq > %s", [after])
    move_the_head_row()


def alter(seq):
    behind_the_trigger("UPDATE ledger_entry SET actor = 'ДСП Другой' WHERE seq = %s", [seq])


def hash_afresh():
    previous = chain.GENESIS
    for entry in Entry.objects.order_by("seq"):
        previous = chain.entry_hash(previous, entry)
        behind_the_trigger("UPDATE ledger_entry SET hash=%s WHERE seq=%s", [previous, entry.seq])
    move_the_head_row()
