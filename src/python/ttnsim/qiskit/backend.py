"""ttn as a BackendV2."""
from __future__ import annotations

import uuid
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any, Callable

import numpy as np
from qiskit import circuit as qc
from qiskit.circuit import library
from qiskit.providers import BackendV2, JobStatus, JobV1, Options
from qiskit.result import Result
from qiskit.transpiler import Target

from .._batch import Batch, in_our_names, in_random_order, summary
from ..errors import BadInputError
from ..simulator import Simulator
from ._program import STANDARD, Program

_OTHER_INSTRUCTIONS = {
    "unitary": library.UnitaryGate, "mcx": library.MCXGate, "mcphase": library.MCPhaseGate, "if_else": qc.IfElseOp,
    "while_loop": qc.WhileLoopOp, "for_loop": qc.ForLoopOp, "switch_case": qc.SwitchCaseOp, "break_loop": qc.BreakLoopOp,
    "continue_loop": qc.ContinueLoopOp, "box": qc.BoxOp,
}


class TtnJob(JobV1):
    """Ctrl-C while waiting for its result cancels it."""

    _future: Future[Any]

    def __init__(self, backend: TtnSimulator, batch: Batch, work: Callable[[str], Any]) -> None:
        super().__init__(backend, str(uuid.uuid4()))
        self._batch, self._work = batch, work

    def submit(self) -> None:
        pool = ThreadPoolExecutor(1)
        self._future = pool.submit(self._work, self.job_id())
        pool.shutdown(wait=False)

    def result(self, timeout: float | None = None) -> Any:
        return self._batch.wait(partial(self._future.result, timeout))

    def cancel(self) -> None:
        self._batch.cancel()

    def status(self) -> Any:
        if not self._future.done():
            return JobStatus.RUNNING
        if not self._future.exception():
            return JobStatus.DONE
        return JobStatus.CANCELLED if self._batch.is_cancelled else JobStatus.ERROR


class TtnSimulator(BackendV2):
    """In place of AerSimulator. It takes any circuit as it is, so none needs to be transpiled.

    `simulator` is the engine or cluster to use. The options are `shots`, `memory`, `seed_simulator` and `noise_model` as in Aer,
    and ttn's `max_bond`, `cutoff`, `min_fidelity`, `time`, `fidelity_check`, `clifford_frame` and `tree`; the first two also
    go by Aer's names.
    """

    max_circuits = None

    def __init__(self, simulator: Simulator | None = None, **options: Any) -> None:
        super().__init__(name="ttn", backend_version="1")
        self.set_options(**options)
        self._simulator = simulator
        self._target = Target(num_qubits=None)  # No width and no coupling map, so transpiling adds no qubits or swaps.
        for name, gate in STANDARD.items():
            self._target.add_instruction(gate, name=name)
        for name, kind in _OTHER_INSTRUCTIONS.items():
            self._target.add_instruction(kind, name=name)

    @property
    def target(self) -> Any:
        return self._target

    @classmethod
    def _default_options(cls) -> Any:
        return Options(
            shots=1024, memory=False, seed_simulator=None, max_bond=None, cutoff=None, min_fidelity=None, time=None,
            fidelity_check=None, clifford_frame=None, tree=None, noise=None)

    def set_options(self, **fields: Any) -> None:
        super().set_options(**in_our_names(fields))

    def run(self, run_input: Any, **options: Any) -> TtnJob:
        options = in_our_names(options)
        if unknown := options.keys() - dict(self.options).keys():
            raise TypeError(f"unknown options: {sorted(unknown)}")
        options = dict(self.options) | options
        memory, seed = options.pop("memory"), options.pop("seed_simulator")
        circuits = [run_input] if isinstance(run_input, qc.QuantumCircuit) else list(run_input)
        if any(circuit.parameters for circuit in circuits):
            raise BadInputError("a circuit has unbound parameters")
        sources = [Program(circuit).source for circuit in circuits]  # Now, since the caller may change the circuits.
        headers = [_header(circuit) for circuit in circuits]
        batch = Batch(self._simulator, options)

        def experiment(k: int) -> dict[str, Any]:
            result = batch.run(sources[k], seed=None if seed is None else seed + k)
            counts = {hex(int(bits, 2)): n for bits, n in result.counts.items()}
            data: dict[str, Any] = {"counts": counts} if headers[k]["memory_slots"] else {}
            if memory and data:
                data["memory"] = in_random_order(counts, np.random.default_rng(result.seed))
            return {
                "success": True, "status": "DONE", "shots": options["shots"], "data": data, "header": headers[k],
                "metadata": summary(result),
            }

        handle = TtnJob(self, batch, lambda job_id: Result.from_dict({
            "backend_name": self.name, "backend_version": self.backend_version, "job_id": job_id, "success": True,
            "status": "COMPLETED", "results": [experiment(k) for k in range(len(circuits))]}))
        handle.submit()
        return handle


def _header(circuit: Any) -> dict[str, Any]:
    return {
        "name": circuit.name, "metadata": circuit.metadata, "memory_slots": circuit.num_clbits, "n_qubits": circuit.num_qubits,
        "creg_sizes": [[register.name, register.size] for register in circuit.cregs],
    }
