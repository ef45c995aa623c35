"""The jobs of a trial, each with the result that it has on one thread without a cluster."""

import json
import random
import subprocess
from typing import Any

QUBITS, SEED = 24, 7


def brickwork(depth: int, angle: str = "", between: str = "") -> str:
    """Cut at every step: a gate that is lost or done twice changes every count."""
    dice = random.Random(SEED)
    lines = ["OPENQASM 3.0;", f"input float {angle};" * bool(angle), f"qubit[{QUBITS}] q; bit[{QUBITS}] c; bit[2] d;"]
    for layer in range(depth):
        for qubit in range(QUBITS):
            lines.append(f"u3({angle or dice.uniform(0, 3)},{dice.uniform(0, 6):.4f},{dice.uniform(0, 6):.4f}) q[{qubit}];")
        lines += [f"rxx({dice.uniform(0.3, 1.2):.4f}) q[{qubit}],q[{qubit + 1}];" for qubit in range(layer % 2, QUBITS - 1, 2)]
        lines.append(between)
    return "\n".join([*lines, "c = measure q;"])


def cases(ttn: list[str], depth: int) -> dict[str, Any]:
    """The long job is sharded. The dynamic one, the noisy one and the sweep go in batches."""
    feedback = "d[0] = measure q[3]; d[1] = measure q[17]; if (d[0]) x q[9]; reset q[17];"
    jobs = {
        "long": {"source": brickwork(depth), "max_bond": 32, "shots": 500},
        "dynamic": {"source": brickwork(6, between=feedback), "max_bond": 4, "shots": depth},
        "noisy": {"source": brickwork(5), "max_bond": 4, "shots": depth, "noise": {"two_qubit": 0.03, "readout": 0.02}},
        "sweep": {"source": brickwork(4, "a"), "shots": 20, "inputs": [{"a": row / 10} for row in range(depth // 2)]},
        "short": {"source": brickwork(8), "max_bond": 32, "shots": 500},
    }
    found = {}
    with subprocess.Popen([*ttn, "engine", "--threads", "1"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as engine:
        assert engine.stdin and engine.stdout
        for name, own in jobs.items():
            job = own | {"tree": "chain", "seed": SEED, "observables": ["Z3 X12"]}
            print(json.dumps({"id": 1, "job": job, "files": {}}), file=engine.stdin, flush=True)
            reply = next(reply for reply in map(json.loads, engine.stdout) if reply.keys() & {"result", "error"})
            found[name] = {"job": job, "result": reply["result"]}
    return found


def answers(result: dict[str, Any]) -> list[Any]:
    """All that must be the same, to the last bit."""
    fields = ("counts", "observables", "observable_errors", "fidelity", "max_bond")
    return [[row[field] for field in fields] for row in result.get("results", [result])]
