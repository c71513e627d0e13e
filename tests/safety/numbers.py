"""The judge knows a train by one name for good. This is how people write it in the journal."""

from dataclasses import is_dataclass, replace

from journals.rules import commands as c

NAMESAKE = "²"  # marks a second train that runs under the same number
RENUMBERED = {"2001": "2901", "2011": "2911", "2012": "2912", "2013": "2913", "2015": "2915"}
_FIRST_NUMBERS = {new: old for old, new in RENUMBERED.items()}
_NAMING = ("train", "helps", "clears", "next_train", "then_request")
_NESTING = ("order", "follower", "changes")


def number(train):
    """What a name, or anything written for it, has in common with the others."""
    bare = train.removesuffix("ВМ").removesuffix(NAMESAKE)
    return _FIRST_NUMBERS.get(bare, bare)


def written(command, renumbered, out):
    """The command as its author would write it now. `out` are the trains on the lines."""
    changes = {}
    for field in _NAMING:
        train = getattr(command, field, None) or ""
        if train in renumbered or NAMESAKE in train:
            changes[field] = RENUMBERED[train] if train in renumbered else number(train)
    for field in _NESTING:
        if is_dataclass(part := getattr(command, field, None)):
            changes[field] = written(part, renumbered, out)
    leaves = isinstance(command, c.IssuePermit) or getattr(command, "event", "") in c.LEAVING
    if leaves and any(t != command.train and number(t) == number(command.train) for t in out):
        changes["another_train"] = True
    return replace(command, **changes) if changes else command
