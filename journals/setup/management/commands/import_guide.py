from argparse import ArgumentParser
from dataclasses import fields
from typing import Any

from django.core.management.base import CommandError

from journals.network.files.guide import PointKind, read_guide
from journals.network.files.guide_line import LineChoices
from journals.rules.layout import SIGNALLINGS
from journals.setup.joining import guide_tables
from journals.setup.management.importing import ImportCommand

_KINDS = {
    "station": (PointKind.STATION, "take this point for a station"),
    "post": (PointKind.BLOCK_POST, "take this point for a block post"),
    "skip": (PointKind.SKIPPED, "leave this point out"),
}


class Command(ImportCommand):
    help = "Add a stretch of the distance guide (ТР № 4, book 1). With no stretch, list them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        add = parser.add_argument
        add("stretch", nargs="?", help="its number, such as 17-002")
        add("--tracks", type=int, help="main tracks, 1 to 4")
        add("--signalling", choices=[str(each) for each in SIGNALLINGS])
        add("--odd", choices=["from-first", "to-first"], help="which way odd trains run")
        add("--first", default="", help="code of the station to start at")
        add("--last", default="", help="code of the station to end at")
        add("--speed", type=float, default=50, help="km/h, for running times; default: 50")
        add("--first-km", type=float, default=0, help="kilometre of the first station")
        add("--km-falling", dest="km_rising", action="store_false")
        add("--two-way", action="store_true", help="each track is signalled both ways")
        add("--arrivals-reported", action="store_true", default=None, help="see docs/rules.md")
        add("--full-checks", action="store_true", default=None, help="see docs/rules.md")
        for name, (_, what) in _KINDS.items():
            add(f"--{name}", action="append", default=[], metavar="CODE", help=what)
        add("--separate", action="store_true", help="it has its own tracks beside a known line")

    def use(self, data: bytes, options: dict[str, Any]) -> None:
        stretches = read_guide(data)
        if not options["stretch"]:
            for each in stretches:
                self.stdout.write(f"{each.number}  {each.name}")
            return
        found = [each for each in stretches if each.number == options["stretch"]]
        if len(found) != 1:
            raise CommandError(f"the file has {len(found)} stretches {options['stretch']}")
        if missing := [name for name in ("tracks", "signalling", "odd") if options[name] is None]:
            raise CommandError(f"the guide does not say these, so give --{', --'.join(missing)}")
        kinds = [(code, kind) for name, (kind, _) in _KINDS.items() for code in options[name]]
        if len(dict(kinds)) < len(set(kinds)):
            raise CommandError("give a point to only one of --station, --post and --skip")
        stated: dict[str, Any] = options | {
            "odd_from_first": options["odd"] == "from-first",
            "kinds": dict(kinds),
        }
        names = {each.name for each in fields(LineChoices)} & stated.keys()
        choices = LineChoices(**{name: stated[name] for name in names})
        self.write(guide_tables(found[0], choices, stretches), dry_run=options["dry_run"])
