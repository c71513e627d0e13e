"""How one sheet is printed, and the words that keep a copy from passing for a live authority."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Caution:
    word: str  # written across the sheet
    meaning: str


NO_AUTHORITY = "права на отправление не даёт"
STATUS_CAUTIONS = {
    "issued": None,
    "used": Caution("ИСПОЛЬЗОВАН", NO_AUTHORITY),
    "annulled": Caution("АННУЛИРОВАН", NO_AUTHORITY),
}
LATE = Caution("КОПИЯ", f"внесён с бумажного бланка, {NO_AUTHORITY}")
TRAINING = Caution("УЧЕБНЫЙ", "не для движения поездов")


@dataclass(frozen=True, slots=True)
class PrintOptions:
    tinted: bool = True  # False for coloured stock
    on_a4: bool = False
    status: str = "issued"
    reprint: int = 0  # the number of earlier prints
    late: bool = False  # entered from paper afterwards
    training: bool = False
    check_url: str = ""
    short_code: str = ""

    def __post_init__(self) -> None:
        if self.status not in STATUS_CAUTIONS:
            raise ValueError(f"A permit with the status '{self.status}' is not printed")
        if self.reprint < 0:
            raise ValueError("The number of earlier prints cannot be negative")

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """The gravest first."""
        candidates = (
            STATUS_CAUTIONS[self.status],
            LATE if self.late else None,
            TRAINING if self.training else None,
            Caution("ДУБЛИКАТ", f"повторная печать № {self.reprint}") if self.reprint else None,
        )
        return tuple(caution for caution in candidates if caution)
