"""Set-up's transaction: all or nothing, with a refusal logged like any other."""

from collections.abc import Iterator
from contextlib import contextmanager

from journals.ledger.write import Writing, writing
from journals.network.authors import Author
from journals.rules.commands import DefineNetwork
from journals.rules.refusals import Refusal


@contextmanager
def saving(author: Author, *, dry_run: bool = False) -> Iterator[Writing]:
    try:
        with writing(author, dry_run=dry_run) as write:
            yield write
    except Refusal as refusal:
        if not dry_run:
            with writing(author) as write:
                write.log_refusal(DefineNetwork(), refusal)
        raise
