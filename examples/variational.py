"""Finds the ground state of an Ising chain with scipy. Each gradient is one sweep, by the parameter-shift rule."""
import numpy as np
import ttnsim
from scipy.optimize import minimize

QUBITS, LAYERS = 6, 3

names = [f"t{k}" for k in range(QUBITS * LAYERS)]
lines = ["OPENQASM 3.0;", *(f"input float {name};" for name in names), f"qubit[{QUBITS}] q;"]
for layer in range(LAYERS):
    lines += [f"cx q[{q}], q[{q + 1}];" for q in range(QUBITS - 1) if layer > 0]
    lines += [f"ry(t{layer * QUBITS + q}) q[{q}];" for q in range(QUBITS)]
ansatz = "\n".join(lines)
hamiltonian = " ".join([f"- Z{q} Z{q + 1}" for q in range(QUBITS - 1)] + [f"- X{q}" for q in range(QUBITS)])


def energy_and_gradient(angles):
    shifts = np.pi / 2 * np.eye(len(angles))
    rows = [dict(zip(names, row)) for row in [angles, *(angles + shifts), *(angles - shifts)]]
    results = ttnsim.run(ansatz, inputs=rows, observables=[hamiltonian]).results
    energies = np.array([result.observables[hamiltonian] for result in results])
    ahead, behind = np.split(energies[1:], 2)
    return energies[0], (ahead - behind) / 2


best = minimize(energy_and_gradient, np.full(len(names), 0.3), jac=True, method="L-BFGS-B")
print(f"energy {best.fun:.6f} after {best.nfev} sweeps")
