"""Timing, and a measured figure beside its target."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from statistics import median


@dataclass(frozen=True)
class Figure:
    measure: str
    result: str
    target: str = ""
    met: bool = True

    def row(self) -> str:
        verdict = "" if not self.target else "met" if self.met else "MISSED"
        return f"| {self.measure} | {self.result} | {self.target} | {verdict} |"


def at_most(measure: str, ours: float, baseline: float, limit: float) -> Figure:
    ratio = ours / baseline
    result = f"{ratio:.2f}× ({ours * 1000:.1f} ms against {baseline * 1000:.1f} ms)"
    return Figure(measure, result, f"at most {limit:g}×", ratio <= limit)


def medians(
    work: Mapping[str, Callable[[], object]], rounds: int, batch: int = 1
) -> dict[str, float]:
    """Seconds for each kind of work. They take turns, so that noise falls on all alike."""
    times: dict[str, list[float]] = {name: [] for name in work}
    for _ in range(rounds):
        for name, each in work.items():
            for _ in range(batch):
                start = time.perf_counter()
                each()
                times[name].append(time.perf_counter() - start)
    warm_up = rounds * batch // 10
    return {name: median(each[warm_up:]) for name, each in times.items()}
