"""Pairs of stations on single lines, and routine trains between them by telephone."""

from collections.abc import Generator
from dataclasses import dataclass
from itertools import count
from typing import Any

from benchmarks.product import PASSWORD, Client, Product

# The station, the route under it and the body; the answer is sent back in.
Script = Generator[tuple[str, str, dict[str, Any]], Any, None]


@dataclass(frozen=True)
class Pair:
    section: str

    @property
    def stations(self) -> tuple[str, str]:
        """Each is also the username of its duty officer."""
        return f"{self.section}A", f"{self.section}B"


def build(product: Product, prefix: str, pairs: int, *, on_duty: bool = True) -> list[Pair]:
    made, admin = [Pair(f"{prefix}{n}") for n in range(pairs)], product.client()
    codes = [code for pair in made for code in pair.stations]
    line = {"tracks": 1, "signalling": "telephone", "run_minutes": 10, "km_from": 0, "km_to": 12}
    network = {
        "stations": [
            {"code": code, "name": f"Станция {code}", "tracks": ["1", "2", "3"]} for code in codes
        ],
        "sections": [
            {"code": pair.section, "odd_from": pair.stations[0], "odd_to": pair.stations[1]} | line
            for pair in made
        ],
    }
    admin.post("/network/import", network)
    for code in codes:
        officer = {"surname": "Дежурный", "role": "duty_officer", "stations": [code]}
        admin.post("/users", {"username": code, "password": PASSWORD} | officer)
        if on_duty:
            product.client(code).post(f"/stations/{code}/shifts", {})
    return made


def trains(pair: Pair) -> Script:
    """Fifteen commands a train, odd and even in turn, without end."""
    for turn in count():
        train = str(2001 + turn % 1000)
        sender, receiver = pair.stations if turn % 2 == 0 else pair.stations[::-1]
        about = {"train": train, "station_track": "3"}
        yield from _call(pair, sender, receiver, "request", train)
        yield from _call(pair, receiver, sender, "consent", train)
        yield sender, "permits", {"form": "DU-50", "section": pair.section} | about
        yield sender, "movements", {"event": "departure", "to_section": pair.section} | about
        yield from _call(pair, sender, receiver, "departed", train)
        yield receiver, "movements", {"event": "arrival", "from_section": pair.section} | about
        yield from _call(pair, receiver, sender, "arrived", train)


def _call(pair: Pair, sender: str, receiver: str, kind: str, train: str) -> Script:
    sent = yield sender, "telephonograms", {"section": pair.section, "kind": kind, "train": train}
    yield receiver, f"telephonograms/{sent['id']}/read-back", {}
    yield sender, f"telephonograms/{sent['id']}/confirm", {}


class Driver:
    """One client with one connection, which plays both ends of a section."""

    def __init__(self, product: Product, pair: Pair) -> None:
        self._tokens = {code: product.client(code).headers for code in pair.stations}
        self._client, self._script = Client(product.port), trains(pair)
        self.answer: Any = None

    def step(self) -> str:
        """Send the next command; gives the station that sent it."""
        station, route, body = self._script.send(self.answer)
        self._client.headers = self._tokens[station]
        self.answer = self._client.post(f"/stations/{station}/{route}", body)
        return station
