"""The adapter against Qiskit's own simulator. These are skipped where Qiskit is not installed."""
import numpy as np
import pytest
import ttnsim

qiskit = pytest.importorskip("qiskit")

from qiskit.circuit import Parameter, library  # noqa: E402
from qiskit.circuit.random import random_circuit  # noqa: E402
from qiskit.primitives import StatevectorEstimator  # noqa: E402
from qiskit.quantum_info import SparsePauliOp, Statevector  # noqa: E402
from ttnsim.qiskit import EstimatorV2, SamplerV2, TtnSimulator  # noqa: E402


def bell():
    circuit = qiskit.QuantumCircuit(2)
    circuit.h(0)
    circuit.cx(0, 1)
    circuit.measure_all()
    return circuit


def endless():
    circuit = library.efficient_su2(60, reps=400, entanglement="linear")
    return circuit.assign_parameters(np.random.default_rng(1).uniform(0, 3, circuit.num_parameters)).measure_all(inplace=False)


@pytest.mark.parametrize("seed", range(5))
def test_a_circuit_has_qiskits_state_with_its_phase(seed):
    circuit = random_circuit(5, 6, seed=seed)

    assert np.allclose(ttnsim.run(circuit, statevector=True).statevector, Statevector(circuit).data)


def test_inputs_name_a_circuits_parameters():
    theta, circuit = Parameter("θ"), qiskit.QuantumCircuit(1)
    circuit.ry(2 * theta, 0)

    rows = ttnsim.run(circuit, inputs=[{"θ": 0.5}, {theta: 1}], observables=["Z0"]).results

    assert [row.observables["Z0"] for row in rows] == pytest.approx(np.cos([1, 2]))


def test_the_back_end_counts_by_register_and_follows_conditions():
    circuit = qiskit.QuantumCircuit(qiskit.QuantumRegister(2), qiskit.ClassicalRegister(1, "a"), qiskit.ClassicalRegister(2, "b"))
    circuit.x(0)
    circuit.measure(0, 0)
    with circuit.if_test((circuit.clbits[0], 1)):
        circuit.x(1)
    circuit.measure(1, 2)

    assert TtnSimulator().run(circuit, shots=7).result().get_counts() == {"10 1": 7}


def test_the_sampler_has_the_shape_of_its_parameters():
    circuit = qiskit.QuantumCircuit(1)
    circuit.rx(Parameter("a"), 0)
    circuit.measure_all()

    bits = SamplerV2(seed=1).run([(circuit, [[0], [np.pi]])], shots=9).result()[0].data.meas

    assert [bits.get_counts(k) for k in range(2)] == [{"0": 9}, {"1": 9}]


def test_the_estimator_broadcasts_as_qiskits_does():
    circuit = library.efficient_su2(4, reps=2)
    observables = [[SparsePauliOp(["XXII", "IZIY"], [1, -0.5])], [SparsePauliOp("ZIIZ")]]
    pub = (circuit, observables, np.random.default_rng(2).uniform(0, 3, (3, circuit.num_parameters)))

    assert np.allclose(EstimatorV2().run([pub]).result()[0].data.evs, StatevectorEstimator().run([pub]).result()[0].data.evs)


def test_a_cap_under_aers_name_gives_a_warning():
    with pytest.warns(ttnsim.FidelityWarning):
        TtnSimulator(matrix_product_state_max_bond_dimension=1, tree="chain").run(bell()).result()


@pytest.mark.parametrize("kind", [TtnSimulator, SamplerV2])
def test_a_running_job_can_be_cancelled(kind):
    job = kind(max_bond=96, tree="chain").run([endless()])

    job.cancel()

    with pytest.raises(ttnsim.CancelledError):
        job.result()
    assert job.cancelled()
