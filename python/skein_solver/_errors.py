"""What can go wrong."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Mistake:
    """One thing that is wrong with the input."""

    message: str
    """What is wrong, and how to mend it."""
    place: str | None = None
    """The keyword, such as paths[0].from; or the edge, the row or the line of a file."""
    value: Any = None
    """What stands there."""
    suggestion: Any = None
    """What was likely meant."""


class InputError(ValueError):
    """The network, the problem or a setting cannot be read as meant. `mistakes` lists why."""

    def __init__(self, *mistakes: Mistake) -> None:
        super().__init__(*mistakes)
        self.mistakes = list(mistakes)

    def __str__(self) -> str:
        return "\n".join(mistake.message for mistake in self.mistakes)


class SolverError(RuntimeError):
    """A failure that is not the input's fault."""


class SolverWarning(UserWarning):
    """Something in the input or the run may not be as meant."""


def bad_input(place: str, message: str, value: Any = None, suggestion: Any = None) -> InputError:
    return InputError(Mistake(message, place, value, suggestion))
