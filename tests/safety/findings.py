"""The two kinds of fault. `kind` names no train, so that like findings can be told from new."""


class Finding(AssertionError):
    def __init__(self, kind, detail=""):
        super().__init__(f"{type(self).__name__}: {kind}" + f" ({detail})" * bool(detail))
        self.kind = f"{type(self).__name__}: {kind}"


class Conflict(Finding):
    """Trains could meet: an authority into what another holds, or a held line shown free."""


class Formality(Finding):
    """Anything else that must not happen: a missing paper, a crash, a dead end."""
