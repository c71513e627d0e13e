"""Reading a journal and the ledger's head as they stood at one instant."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

import msgspec
from django.conf import settings
from django.utils import timezone

from forms_du.extracts import Entry, Extract, Imprint
from journals.api.views.snapshot import one_moment
from journals.desk.books.base import Journal
from journals.ledger import chain
from journals.operations import integrity


def imprint(station: str, made_by: str) -> Imprint:
    seq, digest = chain.head()
    return Imprint(
        station=station,
        seq=seq,
        hash=digest,
        made_at=timezone.now(),
        made_by=made_by,
        training=settings.DEMO,
        in_doubt=integrity.is_alarming(),
    )


@contextmanager
def extracted(contents: Journal[Any], period: str, made_by: str) -> Iterator[Extract]:
    """Entries wait in temporary files, so the snapshot is over before the slow part begins."""
    with ExitStack() as files:
        books, count = [], 0
        with one_moment():
            head = imprint(contents.station.place.name, made_by)
            for book, entries in contents.books():
                spool = files.enter_context(tempfile.TemporaryFile())
                for entry in entries:
                    spool.write(msgspec.json.encode(entry) + b"\n")
                    count += 1
                books.append((book, _read_back(spool)))
        yield Extract(
            title=contents.title,
            period=period,
            imprint=head,
            fields=contents.fields,
            books=books,
            count=count,
        )


def _read_back(spool: IO[bytes]) -> Iterator[Entry]:
    spool.seek(0)
    yield from map(msgspec.json.Decoder(Entry).decode, spool)
