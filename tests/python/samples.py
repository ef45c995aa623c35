"""Circuits and waiting, for all the tests."""
import time

PATIENCE = 120
BELL = "qreg q[2]; h q[0]; cx q[0], q[1];"
TURN = "OPENQASM 3.0; input float theta; qubit[2] q; ry(theta) q[0]; cx q[0], q[1];"


def brickwork(qubits, layers):
    return f"qreg q[{qubits}];" + "".join(
        f"u3({0.3 * q + layer},1,2) q[{q}]; rxx(0.7) q[{q}],q[{q + 1}];"
        for layer in range(layers) for q in range(layer % 2, qubits - 1, 2))


ENDLESS = {"circuit": brickwork(60, 1000), "max_bond": 96, "tree": "chain"}
"""It reports progress at once, and would take minutes."""


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
