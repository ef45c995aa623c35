"""The examples run as they stand, and print right values."""
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def output_of(name):
    return subprocess.run([sys.executable, EXAMPLES / name], check=True, capture_output=True, text=True).stdout


def test_the_variational_loop_comes_near_the_ground_state():
    def on(pauli, *qubits):
        return np.linalg.multi_dot([np.eye(64), *(np.kron(np.kron(np.eye(2 ** q), pauli), np.eye(2 ** (5 - q))) for q in qubits)])

    x, z = np.array([[0, 1], [1, 0]]), np.diag([1, -1])
    hamiltonian = -sum(on(z, q, q + 1) for q in range(5)) - sum(on(x, q) for q in range(6))
    ground = np.linalg.eigvalsh(hamiltonian)[0]

    assert ground <= float(re.search(r"energy (\S+)", output_of("variational.py"))[1]) < ground + 0.05


def test_the_time_evolution_has_growing_errors_that_cover_the_exact_values():
    rows = np.array(re.findall(r"t = (\S+) +<X> = (\S+) \+- (\S+)", output_of("time_evolution.py")), float)

    # The chain is one of free fermions, so the exact value follows from rotations of its 2n Majorana operators.
    n, step = 50, 0.1

    def rotations(first):
        layer = np.eye(2 * n)
        for a in range(first, 2 * n - 1, 2):
            layer[a:a + 2, a:a + 2] = [[np.cos(2 * step), np.sin(2 * step)], [-np.sin(2 * step), np.cos(2 * step)]]
        return layer

    for time, value, error in rows:
        evolved = np.linalg.matrix_power(rotations(0) @ rotations(1), round(time / step))
        covariance = evolved @ np.kron(np.eye(n), [[0, 1], [-1, 0]]) @ evolved.T
        assert value == pytest.approx(covariance[n, n + 1], abs=error + 1e-6)
    assert len(rows) == 5 and rows[0, 2] < rows[-1, 2] < 0.2
