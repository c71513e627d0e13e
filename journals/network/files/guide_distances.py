"""Which of a stretch's distance columns measures along it.

A branch also has columns to stations elsewhere, and the way to those need not follow the branch.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from journals.network.files.problems import quoted

ROUNDING_KM = 1  # the guide has whole kilometres


@dataclass(frozen=True, slots=True)
class Distances:
    heading: str
    cells: Sequence[float | str]  # for each point, kilometres or what is wrong with the cell

    @property
    def kms(self) -> list[float]:
        return [cell for cell in self.cells if isinstance(cell, float)]

    @property
    def is_whole(self) -> bool:
        return len(self.kms) == len(self.cells)

    @property
    def starts_at_an_end(self) -> bool:
        return 0 in (self.cells[0], self.cells[-1]) and any(self.kms)

    def differs_from(self, other: "Distances") -> bool:
        steps = ([abs(b - a) for a, b in pairwise(each.kms)] for each in (self, other))
        return any(abs(one - two) > ROUNDING_KM for one, two in zip(*steps, strict=True))


def choose(columns: Sequence[Distances]) -> tuple[Distances, str]:
    """The column and any note on it. Raises ValueError if none can be trusted."""
    along = [each for each in columns if each.starts_at_an_end]
    fitting = along or [each for each in columns if any(each.kms)] or columns
    chosen, *others = [each for each in fitting if each.is_whole] or fitting[:1]
    taken = f"Расстояния взяты из столбца {quoted(chosen.heading)}"
    if rival := next((each for each in others if each.differs_from(chosen)), None):
        if along:
            return chosen, f"{taken}, а в {quoted(rival.heading)} они другие. Сверьте их."
        raise ValueError(
            f"Столбцы {quoted(chosen.heading)} и {quoted(rival.heading)} дают разные длины, и ни "
            "один не отсчитан от конца участка. Заведите перегоны вручную или из таблицы."
        )
    if not (along or others) and any(chosen.kms):
        return chosen, f"{taken}, а он отсчитан не от конца участка. Сверьте их."
    return chosen, ""
