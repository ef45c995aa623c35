"""ttn, a quantum circuit simulator on tree tensor networks.

    result = ttnsim.run(circuit, shots=1000, observables=["Z0 Z1"], max_bond=64)
    result.counts, result.observables, result.fidelity
"""
from .errors import BadInputError, CancelledError, EngineError, FidelityWarning, MemoryLimitError, TtnError, TtnWarning
from .result import Result
from .simulator import Job, Simulator, run

__all__ = [
    "BadInputError", "CancelledError", "EngineError", "FidelityWarning", "Job", "MemoryLimitError", "Result", "Simulator",
    "TtnError", "TtnWarning", "run",
]
