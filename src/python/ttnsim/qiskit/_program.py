"""Writes a Qiskit circuit as OpenQASM 3.

Qiskit's own exporter fails on `initialize`, permutations, multiplexers and annotated gates, drops the global phase, and turns a
many-controlled gate into hundreds of gates.
"""
from __future__ import annotations

import uuid
from typing import Any, Iterable, Mapping, Sequence

from qiskit import circuit as qc
from qiskit.circuit import library
from qiskit.circuit.classical import expr, types
from qiskit.quantum_info import Clifford

from ..errors import BadInputError

Bits = Sequence[int]
Wires = Mapping[Any, int]

STANDARD = library.get_standard_gate_name_mapping()
OPERATORS = {
    "BIT_NOT": "~", "LOGIC_NOT": "!", "BIT_AND": "&", "BIT_OR": "|", "BIT_XOR": "^", "LOGIC_AND": "&&", "LOGIC_OR": "||",
    "EQUAL": "==", "NOT_EQUAL": "!=", "LESS": "<", "LESS_EQUAL": "<=", "GREATER": ">", "GREATER_EQUAL": ">=",
    "SHIFT_LEFT": "<<", "SHIFT_RIGHT": ">>", "ADD": "+", "SUB": "-", "MUL": "*", "DIV": "/", "NEGATE": "-",
}


class Program:
    """A circuit as OpenQASM 3, on registers `q` and `c`. Each distinct parameter expression becomes one `input`."""

    def __init__(self, circuit: Any) -> None:
        self.lines: list[str] = []
        self.inputs: dict[Any, str] = {}
        self.names: dict[Any, str] = {}
        self.collapses = False
        """Whether it measures or resets."""
        self.parameters = list(circuit.parameters)
        self.block(circuit, range(circuit.num_qubits), range(circuit.num_clbits))
        head = ["OPENQASM 3.0;", *(f"input float {name};" for name in self.inputs.values()), f"qubit[{circuit.num_qubits}] q;"]
        self.source = "\n".join(head + [f"bit[{circuit.num_clbits}] c;"] * (circuit.num_clbits > 0) + self.lines) + "\n"

    def row(self, values: Iterable[Any]) -> dict[str, float]:
        bound = dict(zip(self.parameters, map(float, values)))
        return {name: float(expression.bind_all(bound)) for expression, name in self.inputs.items()}

    def angle(self, value: Any) -> str:
        if isinstance(value, qc.ParameterExpression) and value.parameters:
            return self.inputs.setdefault(value, f"in{len(self.inputs)}")
        return repr(float(value))

    def block(self, circuit: Any, qubits: Bits, clbits: Bits, modifiers: str = "", controls: Bits = ()) -> None:
        wires = dict(zip(circuit.qubits, qubits)) | dict(zip(circuit.clbits, clbits))
        self.lines += [f"{self.type(v.type)} {self.name(v)};" for v in circuit.iter_declared_vars()]
        if circuit.global_phase != 0:
            self.call(f"{modifiers}gphase", [circuit.global_phase], controls)
        for step in circuit.data:
            self.operation(
                step.operation, [wires[q] for q in step.qubits], [wires[c] for c in step.clbits], wires, modifiers, controls)

    def call(self, name: str, angles: Sequence[Any], qubits: Bits) -> None:
        arguments = f"({', '.join(map(self.angle, angles))})" if len(angles) else ""
        self.lines.append(f"{name}{arguments} {', '.join(f'q[{q}]' for q in qubits)};")

    def operation(self, op: Any, qubits: Bits, clbits: Bits, wires: Wires, modifiers: str, controls: Bits) -> None:
        self.collapses |= op.name in ("measure", "reset")
        if op.name in ("barrier", "delay"):
            return
        if op.name == "measure":
            self.lines.append(f"c[{clbits[0]}] = measure q[{qubits[0]}];")
        elif op.name in ("break_loop", "continue_loop"):
            self.lines.append(op.name.removesuffix("_loop") + ";")
        elif isinstance(op, qc.Store):
            self.lines.append(f"{self.value(op.lvalue, wires)} = {self.value(op.rvalue, wires)};")
        elif isinstance(op, qc.ControlFlowOp):
            self.control_flow(op, qubits, clbits, wires)
        elif op.name in STANDARD and isinstance(op, STANDARD[op.name].base_class):  # a user's gate may share a name
            self.call(modifiers + ("gphase" if op.name == "global_phase" else op.name), op.params, [*controls, *qubits])
        elif is_controlled_base(op):
            k = op.num_ctrl_qubits
            modifiers += "".join("ctrl @ " if op.ctrl_state >> i & 1 else "negctrl @ " for i in range(k))
            self.operation(op.base_gate, qubits[k:], (), wires, modifiers, [*controls, *qubits[:k]])
        elif isinstance(op, library.UnitaryGate) and not modifiers and op.num_qubits <= 8:
            rows = ", ".join("[" + ", ".join(f"{z.real!r}{z.imag:+}im" for z in row) + "]" for row in op.to_matrix().tolist())
            self.lines.append(f"#pragma braket unitary([{rows}]) {', '.join(f'q[{q}]' for q in reversed(qubits))}")
        else:
            self.block(definition(op), qubits, clbits, modifiers, controls)

    def control_flow(self, op: Any, qubits: Bits, clbits: Bits, wires: Wires) -> None:
        def braced(head: str, body: Any) -> None:
            self.lines.append(head + " {")
            self.block(body, qubits, clbits)
            self.lines.append("}")

        if op.name == "if_else":
            for head, body in zip((f"if ({self.value(op.condition, wires)})", "else"), op.blocks):
                braced(head, body)
        elif op.name == "while_loop":
            braced(f"while ({self.value(op.condition, wires)})", op.blocks[0])
        elif op.name == "switch_case":
            self.lines.append(f"switch (int({self.value(op.target, wires)})) {{")
            for labels, body in op.cases_specifier():
                braced("default" if qc.CASE_DEFAULT in labels else "case " + ", ".join(str(int(v)) for v in labels), body)
            self.lines.append("}")
        elif op.name == "for_loop":
            indices, index, body = op.params
            if index is None or index not in body.parameters:
                braced(f"for int {self.name(uuid.uuid4())} in [1:{len(indices)}]", body)
            else:  # a turn at a time, inside one loop so that `break` and `continue` keep their meaning
                turn = self.name(uuid.uuid4())
                self.lines.append(f"for int {turn} in [0:{len(indices) - 1}] {{")
                for k, value in enumerate(indices):
                    braced(f"if ({turn} == {k})", body.assign_parameters({index: value}))
                self.lines.append("}")
        else:
            self.block(op.blocks[0], qubits, clbits)

    def name(self, variable: Any) -> str:
        return self.names.setdefault(variable, f"var{len(self.names)}")

    def type(self, kind: Any) -> str:
        return {types.Bool: "bool", types.Float: "float"}.get(kind.kind) or f"uint[{kind.width}]"

    def value(self, node: Any, wires: Wires) -> str:
        def inner(child: Any) -> str:
            return self.value(child, wires)

        match node:
            case tuple((target, wanted)):
                return f"{inner(target)} == {int(wanted)}"
            case qc.Clbit():
                return f"c[{wires[node]}]"
            case qc.ClassicalRegister():
                return f"uint[{len(node)}](c[{{{', '.join(str(wires[bit]) for bit in node)}}}])"
            case expr.Var():
                return self.name(node) if node.standalone else inner(node.var)
            case expr.Value():
                return str(node.value).lower()
            case expr.Cast():
                return f"{self.type(node.type)}({inner(node.operand)})"
            case expr.Unary():
                return f"{self.type(node.type)}({OPERATORS[node.op.name]}{inner(node.operand)})"
            case expr.Binary():
                return f"{self.type(node.type)}({inner(node.left)} {OPERATORS[node.op.name]} {inner(node.right)})"
            case expr.Index():
                return f"bool(({inner(node.target)} >> {inner(node.index)}) & 1)"
        raise BadInputError(f"ttn cannot evaluate {node!r}")


def is_controlled_base(op: Any) -> bool:
    """False for gates with several targets or with ancillas, and for those built on `cu`, whose base lacks its phase."""
    if not isinstance(op, qc.ControlledGate) or op.num_qubits != op.num_ctrl_qubits + op.base_gate.num_qubits:
        return False
    return bool(op.base_gate.name != "u" or len(op.params) == 3)


def definition(op: Any) -> Any:
    """What an operation is made of. Some have no definition, and only the transpiler knows them."""
    if isinstance(op, Clifford):
        return op.to_circuit()
    if getattr(op, "definition", None) is not None:
        return op.definition
    from qiskit import transpile

    alone = qc.QuantumCircuit(op.num_qubits, op.num_clbits)
    alone.append(op, alone.qubits, alone.clbits)
    return transpile(alone, basis_gates=["u", "cx", "swap"], optimization_level=0, qubits_initially_zero=False)


def job_of(circuit: Any, job: Mapping[str, Any]) -> dict[str, Any]:
    """The job with the circuit as its source. Its inputs name the circuit's parameters, or are keyed by them."""
    program, inputs = Program(circuit), job.get("inputs", {})
    names = [parameter.name for parameter in program.parameters]

    def row(given: Any, which: str) -> dict[str, float]:
        if not isinstance(given, Mapping):
            raise BadInputError(f"{which} needs a dict with the value of each parameter, or a list of such dicts")
        values = {getattr(key, "name", key): value for key, value in given.items()}
        if wrong := values.keys() ^ set(names):
            name = min(map(str, wrong))
            raise BadInputError(f"{which}: {name!r} " + ("has no value" if name in names else "is no parameter of the circuit"))
        return program.row(values[name] for name in names)

    rows = [row(given, f"inputs[{k}]") for k, given in enumerate(inputs)] if isinstance(inputs, list) else row(inputs, "inputs")
    return {**job, "source": program.source, "inputs": rows}
