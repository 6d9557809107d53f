"""The one exception that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class ProblemError(ValueError):
    """Input that is refused.

    `field` is the place as a problem file spells it ("objective", "set.radius", "runs[1].c").
    `span` is the half-open range of characters at fault, when the field holds text.
    """

    def __init__(self, field: str, reason: str, span: tuple[int, int] | None = None) -> None:
        super().__init__(field, reason, span)
        self.field = field
        self.reason = reason
        self.span = span

    def __str__(self) -> str:
        where = f" (at character {self.span[0] + 1})" if self.span else ""
        return f"{self.field}: {self.reason}{where}" if self.field else self.reason + where

    def at(self, field: str) -> "ProblemError":
        """The same refusal, for a caller that knows better which field it concerns."""
        return ProblemError(field, self.reason, self.span)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that names the nearest known word, or all of them when none is near."""
    choices = list(known)
    nearest = get_close_matches(word.lower(), choices, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"The choices are: {', '.join(choices)}."
