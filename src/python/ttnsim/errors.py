"""What a call can raise, and warn of."""
from __future__ import annotations

from typing import Any, Mapping


class TtnError(Exception):
    """A job has no result. `hint` may say what would help, and `place` has the `file`, `line` and `column` of a mistake."""

    hint: str | None = None
    place: Mapping[str, Any] | None = None


class BadInputError(TtnError, ValueError):
    """The circuit or an option is at fault."""


class MemoryLimitError(TtnError, MemoryError):
    """The state does not fit the memory budget."""


class EngineError(TtnError, RuntimeError):
    """The engine has died, the cluster cannot be reached, or the job failed through no fault of its input."""


class CancelledError(TtnError):
    """The job was cancelled."""


class TtnWarning(UserWarning):
    """Something befell a job while it ran, such as a lost worker, or its bonds keep doubling."""


class FidelityWarning(TtnWarning):
    """A result that Qiskit hands on is noticeably approximate."""


def from_reply(error: Mapping[str, Any]) -> TtnError:
    """The exception for an error of the API, worded as the command line words it."""
    text, place, hint = error["message"], error.get("place"), error.get("hint")
    if place:
        text = f"{place['file']}:{place['line']}:{place['column']}: {text}\n    {place['text'].strip()}"
    kinds: dict[int, type[TtnError]] = {2: BadInputError, 3: MemoryLimitError}
    exception = kinds.get(error["exit_code"], EngineError)(f"{text}\nhint: {hint}" if hint else text)
    exception.hint, exception.place = hint, place
    return exception
