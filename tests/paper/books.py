"""What officers write on paper while the server is out of reach."""

from collections import Counter, defaultdict
from datetime import timedelta

from journals.rules.clock import day_of
from tests.support.api import PEOPLE, Failed


class Paper:
    """The books of a Railway's stations. Each entry takes a minute."""

    def __init__(self, line):
        self.line, self.now = line, line.now
        self.rows, self.numbers = defaultdict(list), Counter()

    def tick(self, minutes=1):
        self.now += timedelta(minutes=minutes)
        return self.now.isoformat()

    def section(self, one, other):
        return self.line.code("".join(sorted(one + other)))

    def write(self, key, kind_of_row, **fields):
        row = {"id": f"{key}{len(self.rows[key])}", "type": kind_of_row, "at": self.now.isoformat()}
        self.rows[key].append(row | {"signed_by": PEOPLE[key][0]} | fields)
        return self.rows[key][-1]

    def call(self, sender, receiver, kind, train, **more):
        """Gives the sender's row and the receiver's."""
        time = self.now.isoformat() if kind not in ("request", "consent", "cancelled") else None
        self.tick()
        self.numbers[sender, receiver] += 1
        number = self.numbers[sender, receiver]
        said = {"section": self.section(sender, receiver), "kind": kind, "train": str(train)} | more
        heard = {"incoming": {"number": number, "signed_by": PEOPLE[sender][0]}, "time": time}
        return (
            self.write(sender, "telephonogram", number=number, **said),
            self.write(receiver, "telephonogram", **heard, **said),
        )

    def blank(self, key, to, train, form="DU-50", **more):
        self.tick()
        self.numbers[key, form] += 1
        filled = {"form": form, "train": str(train), "station_track": "3"} | more
        where = {"section": self.section(key, to), "number": self.numbers[key, form]}
        return self.write(key, "permit", **where, **filled)

    def move(self, key, other, event, train, **more):
        self.tick(1 if event == "departure" else 10)
        side = {
            "to_section" if event in ("departure", "pass") else "from_section": self.section(
                key, other
            )
        }
        return self.write(
            key, "movement", event=event, train=str(train), station_track="3", **side, **more
        )

    def agree(self, origin, to, train, **terms):
        self.call(origin, to, "request", train, **terms)
        self.call(to, origin, "consent", train)

    def send_off(self, origin, to, train):
        self.blank(origin, to, train)
        self.move(origin, to, "departure", train)
        self.call(origin, to, "departed", train)

    def take_in(self, origin, to, train, **more):
        self.move(to, origin, "arrival", train)
        return self.call(to, origin, "arrived", train, **more)

    def run(self, origin, to, train):
        self.agree(origin, to, train)
        self.send_off(origin, to, train)
        self.take_in(origin, to, train)

    def send(self, key, query="", **more):
        """The report, or the problem. The railway's clock moves on to the paper's."""
        self.line.now = self.now
        path = f"/stations/{self.line.code(key)}/notebook{query}"
        try:
            return self.line.person(key).post(path, **{"rows": self.rows[key]} | more)
        except Failed as failed:
            return failed.problem

    def outcomes(self, key, **more):
        report = self.send(key, **more)
        assert "code" not in report, [x for x in report.get("rows", [report]) if x.get("code")]
        return Counter(each["outcome"] for each in report["rows"])

    def listed(self, key, book):
        return getattr(self.line, key).all(f"{book}?date={day_of(self.now)}")

    def book(self, key):
        calls = self.listed(key, "telephonograms")
        return [(c["direction"], c["number"], c["kind"], c["train"]) for c in calls]

    def on_paper(self, key):
        return [
            ("in", r["incoming"]["number"], r["kind"], r["train"])
            if "incoming" in r
            else ("out", r["number"], r["kind"], r["train"])
            for r in self.rows[key]
            if r["type"] == "telephonogram"
        ]

    def confirm(self, *trains, track=1):
        for desk in (self.line.a, self.line.b):
            desk.post("line-confirmations", section=self.line.ab, track=track, trains=list(trains))
