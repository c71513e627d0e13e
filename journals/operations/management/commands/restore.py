from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from journals.operations import archive
from journals.operations.management.base import LINES_IN_DOUBT, Operation
from journals.operations.restoring import restore
from journals.rules.clock import moscow

OTHER_KEY = (
    "This installation has another secret key: a request first sent before the backup and now "
    "repeated gets 422, not its first answer. To avoid that, copy the old secret_key here."
)


class Command(Operation):
    help = "Replace the database with a backup or the second copy. What it held is saved first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("source", type=Path, help="a backup file, or the second copy's folder")
        parser.add_argument(
            "--despite-broken-chain",
            action="store_true",
            help="accept a ledger that is damaged or marked as in doubt; the alarm stays on",
        )
        parser.add_argument(
            "--despite-gap",
            action="store_true",
            help="take a second copy as far as its tail is sound, and give up the rest",
        )

    def handle(self, *args: Any, source: Path, despite_broken_chain: bool, **options: Any) -> None:
        despite_gap = options.get("despite_gap", False)
        done = restore(source, despite_broken_chain=despite_broken_chain, despite_gap=despite_gap)
        seq, taken = done.manifest.head.seq, moscow(done.manifest.taken_at)
        self.stdout.write(
            f"Restored {seq} ledger entries, as of {taken:%Y-%m-%d %H:%M} Moscow time."
        )
        if copy := done.second_copy:
            base = copy.reading.base
            tail = f"{seq - base.manifest.head.seq} of them come from the tail after {base.path}"
            self.stdout.write("\n".join([tail, *copy.passed_over, *copy.gaps]))
        if done.replaced:
            self.stdout.write(f"What the database held is saved in {done.replaced}")
        if done.rebuilt and not done.second_copy:  # a tail is always replayed
            self.stdout.write(f"Rebuilt from the ledger: {', '.join(done.rebuilt)}.")
        if done.left_out:
            self.stdout.write(f"Not Peregon's, so not restored: {', '.join(done.left_out)}.")
        if done.problems:
            self.stdout.write("\n".join(["The alarm stays on:", *done.problems]))
        if done.manifest.key_mark != archive.key_mark():
            self.stdout.write(OTHER_KEY)
        self.stdout.write(LINES_IN_DOUBT)
