"""What a person or a program may enter into a command's field.

A field of one of these types is in the command's body, in the OpenAPI description, and can be asked
for on a form. A field of a plain type is filled in by the server.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal


@dataclass(frozen=True, slots=True)
class Input:
    """`least` and `most` bound a number; `most` is also the length of a text or a list."""

    kind: Literal[
        "text", "code", "train", "int", "km", "flag", "choice", "time", "moment", "list", "group"
    ]
    least: int = 0
    most: int = 0


def up_to(most: int) -> Input:
    return Input("text", most=most)


def whole(least: int, most: int) -> Input:
    return Input("int", least, most)


CHOICE = Input("choice")  # among the members of the field's enum
GROUP = Input("group")  # a dataclass, whose own fields are entered

Code = Annotated[str, Input("code")]  # of a station or a section
Train = Annotated[str, Input("train")]
Trains = Annotated[tuple[Train, ...], Input("list", most=50)]
Label = Annotated[str, up_to(12)]  # of a station track, a signal or a staff
DistrictName = Annotated[str, up_to(64)]
Surname = Annotated[str, up_to(80)]
Words = Annotated[str, up_to(200)]
Flag = Annotated[bool, Input("flag")]
Km = Annotated[float, Input("km")]
Picket = Annotated[int, whole(1, 10)]
Track = Annotated[int, whole(1, 4)]
Minutes = Annotated[int, whole(1, 240)]
Speed = Annotated[int, whole(1, 400)]
Reading = Annotated[int, whole(0, 10**9)]  # of a counter
TrainIndex = Annotated[str, up_to(20)]
RunName = Annotated[str, up_to(100)]  # the caller's name for one planned call
Wagons = Annotated[int, whole(0, 999)]
Mass = Annotated[int, whole(0, 99999)]
Locomotive = Annotated[str, up_to(40)]
Time = Annotated[datetime, Input("time")]  # up to now, and at most a week back
Moment = Annotated[datetime, Input("moment")]
