"""The jobs behind one of Qiskit's handles. Nothing here needs Qiskit."""
from __future__ import annotations

import threading
import warnings
from typing import Any, Callable, Mapping, TypeVar

import numpy as np

from . import simulator
from .errors import BadInputError, CancelledError, FidelityWarning, TtnWarning
from .result import Result
from .simulator import Job, Simulator

AER_NAMES = {
    "matrix_product_state_max_bond_dimension": "max_bond", "matrix_product_state_truncation_threshold": "cutoff",
    "noise_model": "noise",
}

_NOTICEABLE = 0.9999

T = TypeVar("T")


def in_our_names(options: Mapping[str, Any]) -> dict[str, Any]:
    """Aer's `method` is dropped: all its methods give the same results, and ttn chooses its own."""
    for theirs, ours in AER_NAMES.items():
        if theirs in options and ours in options:
            raise BadInputError(f"{theirs} and {ours} are the same option")
    return {AER_NAMES.get(name, name): value for name, value in options.items() if name != "method"}


class Batch:
    """Runs jobs one after another on one thread. Any other may cancel them."""

    def __init__(self, on: Simulator | None, options: Mapping[str, Any]) -> None:
        self._simulator = on or simulator.shared
        self._options = in_our_names(options)
        self._lock = threading.Lock()
        self._job: Job | None = None
        self._fidelity = 1.0
        self._missed: set[str] = set()
        self.is_cancelled = False
        self.is_noisy = self._options.get("noise") is not None

    def run(self, source: str, **options: Any) -> Result:
        with self._lock:
            if self.is_cancelled:
                raise CancelledError("the job was cancelled")
            job = self._job = self._simulator.submit(source, **{"details": False, **self._options, **options})
        result = job.result()
        self._fidelity = min(self._fidelity, result.fidelity)
        self._missed.update(note for note in result.notes if note.startswith("The noise model"))
        return result

    def cancel(self) -> None:
        with self._lock:
            self.is_cancelled = True
            if self._job:
                self._job.cancel()

    def wait(self, fetch: Callable[[], T]) -> T:
        """Waits for what was made of the results, which Ctrl-C cancels.

        That hides the fidelity and the notes, so a low one is warned of, and so is a noise model that misses gates.
        """
        try:
            made = fetch()
        except KeyboardInterrupt:
            self.cancel()
            raise
        fidelity, self._fidelity = self._fidelity, 1.0
        if fidelity < _NOTICEABLE:
            warnings.warn(
                f"the result is approximate: its fidelity is about {fidelity:.4g}; raise max_bond, or lower cutoff",
                FidelityWarning, stacklevel=3)
        while self._missed:
            warnings.warn(self._missed.pop(), TtnWarning, stacklevel=3)
        return made


def in_random_order(counts: Mapping[str, int], rng: np.random.Generator) -> list[str]:
    """The shots one by one."""
    return list(rng.permutation(np.repeat(list(counts), list(counts.values()))).tolist())


def summary(result: Result) -> dict[str, Any]:
    """For the metadata of Qiskit's results."""
    return {key: getattr(result, key) for key in ("fidelity", "max_bond", "notes", "seed")}
