"""ttn as Qiskit's V2 primitives. All the parameter values of a pub are one sweep."""
from __future__ import annotations

from typing import Any, Callable, Iterable, Mapping, Sequence

import numpy as np
from qiskit.primitives import BaseEstimatorV2, BaseSamplerV2, PrimitiveJob
from qiskit.primitives.containers import BitArray, DataBin, PrimitiveResult, PubResult, SamplerPubResult
from qiskit.primitives.containers.estimator_pub import EstimatorPub
from qiskit.primitives.containers.sampler_pub import SamplerPub
from qiskit.providers import JobStatus
from qiskit.quantum_info import SparseObservable

from .._batch import Batch, in_our_names, in_random_order, summary
from ..result import Result
from ..simulator import Simulator
from ._program import Program


class TtnPrimitiveJob(PrimitiveJob):
    """Unlike Qiskit's own it can be cancelled while it runs, as Ctrl-C does while waiting for its result."""

    def __init__(self, batch: Batch, work: Callable[[Batch, int, Any], Any], pubs: Sequence[Any]) -> None:
        super().__init__(lambda: PrimitiveResult([work(batch, k, pub) for k, pub in enumerate(pubs)], metadata={"version": 2}))
        self._batch = batch
        self._submit()

    def __getstate__(self) -> dict[str, Any]:
        """A copy has the result, and nothing that runs."""
        return {**super().__getstate__(), "_batch": None, "_function": None}

    def result(self) -> Any:
        return super().result() if self._future is None else self._batch.wait(super().result)

    def cancel(self) -> bool:
        if self._future is None or self._future.done():
            return False
        self._batch.cancel()
        return True

    def status(self) -> Any:
        if self._future is None:
            return super().status()
        if not self._future.done():
            return JobStatus.RUNNING
        return JobStatus.CANCELLED if self._batch.is_cancelled and self._future.exception() else super().status()


class SamplerV2(BaseSamplerV2):
    """The options are those of `ttnsim.run`, or Aer's names for `max_bond`, `cutoff` and `noise`."""

    def __init__(
        self, simulator: Simulator | None = None, *, default_shots: int = 1024, seed: int | None = None, **options: Any,
    ) -> None:
        self._simulator, self.default_shots, self._seed, self._options = simulator, default_shots, seed, _flat(options)

    def run(self, pubs: Iterable[Any], *, shots: int | None = None) -> TtnPrimitiveJob:
        coerced = [SamplerPub.coerce(pub, shots or self.default_shots) for pub in pubs]
        return TtnPrimitiveJob(Batch(self._simulator, self._options), self._sample, coerced)

    def _sample(self, batch: Batch, k: int, pub: Any) -> Any:
        circuit, program = pub.circuit, Program(pub.circuit)
        rows = pub.parameter_values.as_array(circuit.parameters).reshape(pub.size, circuit.num_parameters)
        results = _sweep(batch, program, rows, shots=pub.shots, seed=None if self._seed is None else self._seed + k)
        rng = np.random.default_rng(results[0].seed)
        text = "".join(bits for result in results for bits in in_random_order(result.counts, rng))
        bits = (np.frombuffer(text.encode(), np.uint8) == ord("1")).reshape(*pub.shape, pub.shots, -1)[..., ::-1]
        registers = {
            register.name: BitArray.from_bool_array(bits[..., [circuit.find_bit(b).index for b in register]], order="little")
            for register in circuit.cregs}
        metadata = {"shots": pub.shots, "circuit_metadata": circuit.metadata, "ttn": [summary(result) for result in results]}
        return SamplerPubResult(DataBin(**registers, shape=pub.shape), metadata=metadata)


class EstimatorV2(BaseEstimatorV2):
    """Exact unless the state differs from shot to shot; then `precision` sets the number of shots. `stds` are ttn's errors.

    The options are those of `ttnsim.run`, or Aer's names for `max_bond`, `cutoff` and `noise`.
    """

    def __init__(self, simulator: Simulator | None = None, *, default_precision: float = 0.0, **options: Any) -> None:
        self._simulator, self._options = simulator, _flat(options)
        self.default_precision = self._options.pop("default_precision", default_precision)

    def run(self, pubs: Iterable[Any], *, precision: float | None = None) -> TtnPrimitiveJob:
        coerced = [EstimatorPub.coerce(pub, self.default_precision if precision is None else precision) for pub in pubs]
        return TtnPrimitiveJob(Batch(self._simulator, self._options), self._estimate, coerced)

    def _estimate(self, batch: Batch, _: int, pub: Any) -> Any:
        circuit, program = pub.circuit, Program(pub.circuit)
        values = pub.parameter_values
        rows = values.as_array(circuit.parameters).reshape(values.size, circuit.num_parameters)
        texts = np.array([_pauli_sum(terms) for terms in pub.observables.ravel().tolist()], object).reshape(pub.observables.shape)
        shots = {"shots": int(np.ceil(pub.precision ** -2))} if pub.precision and (program.collapses or batch.is_noisy) else {}
        results = _sweep(batch, program, rows, observables=list(dict.fromkeys(texts.flat)), **shots)
        which, texts = np.broadcast_arrays(np.arange(values.size).reshape(values.shape) % len(results), texts)

        def pick(field: str) -> Any:
            return np.array([getattr(results[k], field)[text] for k, text in zip(which.flat, texts.flat)]).reshape(pub.shape)

        metadata = {"target_precision": pub.precision, "circuit_metadata": circuit.metadata, "ttn": list(map(summary, results))}
        return PubResult(DataBin(evs=pick("observables"), stds=pick("observable_errors"), shape=pub.shape), metadata=metadata)


def _flat(options: Mapping[str, Any]) -> dict[str, Any]:
    """Aer's primitives take theirs as `options={"backend_options": {...}}`."""
    flat = dict(options)
    for group in ("options", "backend_options"):
        flat.update(flat.pop(group, None) or {})
    return in_our_names(flat)


def _sweep(batch: Batch, program: Program, rows: Any, **options: Any) -> list[Result]:
    """One result for each row of parameter values; only one if all would be the same."""
    if not program.inputs and "shots" not in options:
        rows = rows[:1]
    return batch.run(program.source, inputs=[program.row(row) for row in rows], **options).results


def _pauli_sum(terms: Mapping[str, Any]) -> str:
    """From Qiskit's {dense label: weight}. A label may hold projectors, which come to sums of Pauli strings."""
    paulis = SparseObservable.from_list(list(terms.items())).as_paulis().to_sparse_list()
    return " ".join(
        f"{weight.real:+}" + "".join(f" {c}{q}" for c, q in zip(letters, qubits)) for letters, qubits, weight in paulis)
