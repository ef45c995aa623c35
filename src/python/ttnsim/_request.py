"""Turns the arguments of a call into a job of the API, and the paths that go with it."""
from __future__ import annotations

import json
import numbers
import os
import shutil
import tempfile
from datetime import timedelta
from typing import Any, Mapping

from .errors import BadInputError

_READ = ("inputs", "observables", "tree", "initial_state", "noise")
_WRITTEN = ("save", "report")
_VECTOR = "initial_state.npy"


class Request:
    """One job, as the fields of a call to the engine. Vectors travel through files in a folder of its own."""

    def __init__(self, circuit: object, options: Mapping[str, Any]) -> None:
        self._folder: str | None = None
        self._job: dict[str, Any] = {"details": True, **{name: value for name, value in options.items() if value is not None}}
        self._files: dict[str, str] = {}
        try:
            self._add_source(circuit)
            self._add_noise()
            self._add_files()
            for name in ("observables", "amplitudes"):
                if isinstance(self._job.get(name), str):
                    self._job[name] = [self._job[name]]
            self.fields = f'"job":{_encode(self._job)},"files":{json.dumps(self._files)}'
        except BaseException:
            self.clean_up()
            raise

    def read_statevector(self) -> Any:
        """Once the job is done; None unless it was asked for."""
        if "statevector" not in self._files:
            return None
        import numpy

        return numpy.load(self._files["statevector"])

    def worded(self, error: Mapping[str, Any]) -> dict[str, Any]:
        """An error that names a vector by its keyword, and not by the file that it travelled in."""
        scratch = os.path.join(self._folder or "\0", _VECTOR)
        return {**error, "message": error["message"].replace(scratch, "initial_state")}

    def clean_up(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _add_source(self, circuit: object) -> None:
        if isinstance(circuit, str):
            if circuit.endswith((".qasm", ".qasm3")) and "\n" not in circuit and ";" not in circuit:
                raise BadInputError(f"a str is taken as OpenQASM text; for a file give pathlib.Path({circuit!r})")
            self._job["source"] = circuit
        elif isinstance(circuit, os.PathLike):
            self._job["source"], self._files["source"] = "", os.path.abspath(circuit)
        elif any(kind.__module__.startswith("qiskit.") and kind.__name__ == "QuantumCircuit" for kind in type(circuit).__mro__):
            from .qiskit._program import job_of

            self._job = job_of(circuit, self._job)
        else:
            raise BadInputError(f"a circuit is OpenQASM text, a pathlib.Path or a Qiskit circuit, not {type(circuit).__name__}")

    def _add_noise(self) -> None:
        noise = self._job.get("noise")
        if isinstance(noise, str) and noise.lstrip().startswith("{"):
            self._job["noise"] = {"name": "noise", "text": noise}
        elif noise is not None and hasattr(noise, "to_dict"):
            self._job["noise"] = noise.to_dict(serializable=True)

    def _add_files(self) -> None:
        job, files = self._job, self._files
        for name in (*_READ, *_WRITTEN):
            if isinstance(job.get(name), os.PathLike) or (isinstance(job.get(name), str) and name not in ("observables", "tree")):
                files[name] = os.path.abspath(job.pop(name))
        for name in _WRITTEN:
            if job.get(name):
                raise BadInputError(f"{name} needs the path of the file to write")
            job[name] = name in files
        if any("\0" in path for path in files.values()):
            raise BadInputError("a path has a null character")
        if job.get("statevector"):
            files["statevector"] = self._scratch("statevector.npy")
        if "initial_state" in job:
            files["initial_state"] = self._scratch(_VECTOR)
            _save_vector(job.pop("initial_state"), files["initial_state"])

    def _scratch(self, name: str) -> str:
        self._folder = self._folder or tempfile.mkdtemp(prefix="ttnsim-")
        return os.path.join(self._folder, name)


def _save_vector(vector: Any, path: str) -> None:
    import numpy

    try:
        entries = numpy.asarray(vector, dtype="<c16")
    except (TypeError, ValueError) as error:
        raise BadInputError(f"initial_state needs a vector of numbers, or a path: {error}") from None
    numpy.save(path, entries)


def _plain(value: Any) -> Any:
    """What JSON lacks: complex numbers, numpy's numbers and arrays, ranges, other mappings and times."""
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, complex):
        return [value.real, value.imag]
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")


_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False, default=_plain)


def _encode(job: Mapping[str, Any]) -> str:
    try:
        return _ENCODER.encode(job)
    except RecursionError:
        raise BadInputError("the job is nested too deeply; give a deep tree as the pathlib.Path of a file") from None
    except (TypeError, ValueError) as error:
        raise BadInputError(f"{_culprit(job, '')[1:]} cannot be sent: {error}") from None


def _culprit(value: Any, place: str) -> str:
    """The way to the first part of a value that is no JSON, such as .inputs[3].theta."""
    parts = value.items() if isinstance(value, Mapping) else enumerate(value) if isinstance(value, (list, tuple)) else ()
    for key, part in parts:
        try:
            _ENCODER.encode(part)
        except (TypeError, ValueError):
            return _culprit(part, f"{place}[{key}]" if isinstance(key, int) else f"{place}.{key}")
    return place
