"""Who acts, and how a surname heard over the telephone is matched."""

import re
from dataclasses import dataclass
from enum import StrEnum


class Role(StrEnum):
    DUTY_OFFICER = "duty_officer"
    OPERATOR = "operator"
    DISPATCHER = "dispatcher"
    INSPECTOR = "inspector"
    INTEGRATION = "integration"
    ADMIN = "admin"


ADMINS = frozenset({Role.ADMIN})
OFFICERS = frozenset({Role.DUTY_OFFICER})
STATION_STAFF = OFFICERS | {Role.OPERATOR}
DISPATCHERS = frozenset({Role.DISPATCHER, Role.INTEGRATION})
# A dispatcher writes in a station's journal only where no officer keeps it.
WRITERS = STATION_STAFF | {Role.DISPATCHER}
SIGNERS = OFFICERS | {Role.DISPATCHER}
TITLES = {
    Role.DUTY_OFFICER: "ДСП",
    Role.OPERATOR: "Оператор",
    Role.DISPATCHER: "ДНЦ",
    Role.INSPECTOR: "Ревизор",
    Role.INTEGRATION: "Диспетчерская система",
    Role.ADMIN: "Администратор",
}


@dataclass(frozen=True, slots=True)
class Person:
    username: str
    name: str  # surname and initials
    role: Role

    @property
    def signature(self) -> str:
        """An account that is named after its post, as the first admin is, says it once."""
        title = TITLES[self.role]
        return title if self.name == title else f"{title} {self.name}"

    def signature_at(self, *, post: bool) -> str:
        """At a post the officer signs «ДСП поста» (G/59, 5/27)."""
        at_post = post and self.role is Role.DUTY_OFFICER
        return f"ДСП поста {self.name}" if at_post else self.signature


def in_a_sentence(signature: str) -> str:
    """«принял оператор Орлова»: inside a sentence only an abbreviated title keeps its capitals."""
    title = next((each for each in TITLES.values() if signature.startswith(f"{each} ")), "")
    return signature if title.isupper() else title.lower() + signature.removeprefix(title)


def _surname(name: str) -> list[str]:
    words = re.split(r"[\s.]+", name.casefold().replace("ё", "е"))
    return [word for word in words if len(word) > 1 and word not in {"дсп", "днц"}]


def same_surname(one: str, other: str) -> bool:
    """Case, «ё», a title and initials make no difference."""
    return _surname(one) == _surname(other) != []


def same_worker(one: str, other: str) -> bool:
    """As `same_surname`, but either may leave out the post: «Лосев» is «дорожный мастер Лосев»."""
    shorter, longer = sorted((set(_surname(one)), set(_surname(other))), key=len)
    return bool(shorter) and shorter <= longer
