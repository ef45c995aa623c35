"""What a job has found."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any, Mapping

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray


class Result:
    """The fields of `ttn run --json`, as attributes. An output that was not asked for is empty.

    In every bit string the rightmost character is qubit 0, or the first qubit that was listed.
    """

    def __init__(self, fields: Mapping[str, Any], statevector: NDArray[numpy.complex128] | None = None) -> None:
        self._fields = fields
        self.qubits: int = fields["qubits"]
        self.nodes: int = fields["nodes"]
        self.fidelity: float = float(fields["fidelity"])
        """The best estimate of the squared overlap with the exact state. Of a sweep, the lowest."""
        self.fidelity_kept: float = float(fields.get("fidelity_kept", self.fidelity))
        self.max_bond: int = fields["max_bond"]
        self.entries: int = fields["entries"]
        self.peak_entries: int = fields["peak_entries"]
        self.seed: int = fields["seed"]
        self.backend: str = fields["backend"]
        self.counts: dict[str, int] = fields.get("counts", {})
        self.observables: dict[str, float] = _floats(fields.get("observables", {}))
        """Keyed by the texts that were given."""
        self.observable_errors: dict[str, float] = _floats(fields.get("observable_errors", {}))
        self.amplitudes: dict[str, complex] = {bits: complex(*pair) for bits, pair in fields.get("amplitudes", {}).items()}
        self.probabilities: dict[str, float] = _floats(fields.get("probabilities", {}))
        self.density: list[list[complex]] = [[complex(*pair) for pair in row] for row in fields.get("density", ())]
        self.statevector = statevector
        self.entropies: list[dict[str, Any]] = fields.get("entropies", [])
        self.convergence: list[dict[str, Any]] = fields.get("convergence", [])
        self.details: dict[str, Any] = fields.get("details", {})
        self.results: list[Result] = [Result(row) for row in fields.get("results", ())]
        """Of a sweep, one for each row."""
        self.notes: list[str] = fields["notes"]
        """Sentences that you should read about this result."""
        self.seconds: dict[str, float] = _floats(fields["seconds"])

    def to_dict(self) -> dict[str, Any]:
        """The object that `ttn run --json` prints."""
        return dict(self._fields)

    def __repr__(self) -> str:
        shown = [f"qubits={self.qubits}", f"fidelity={self.fidelity:.6g}", f"max_bond={self.max_bond}"]
        for name in ("counts", "observables", "amplitudes", "probabilities", "results", "notes"):
            if output := getattr(self, name):
                is_short = name == "notes" or (len(output) <= 8 and name != "results" and len(repr(output)) <= 200)
                shown.append(f"{name}={output!r}" if is_short else f"{name}=<{len(output)}>")
        return f"Result({', '.join(shown)})"

    def _repr_html_(self) -> str:
        from .simulator import show

        return show(self._fields)


def _floats(values: Mapping[str, float]) -> dict[str, float]:
    """JSON writes 1.0 as 1."""
    return {name: float(value) for name, value in values.items()}
