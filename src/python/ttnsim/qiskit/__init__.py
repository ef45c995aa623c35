"""ttn as a Qiskit back end and as primitives, in place of Aer's. It needs the extra: `pip install 'ttnsim[qiskit]'`."""
from .backend import TtnSimulator
from .primitives import EstimatorV2, SamplerV2

__all__ = ["EstimatorV2", "SamplerV2", "TtnSimulator"]
