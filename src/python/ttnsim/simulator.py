"""Running circuits, here or on a cluster."""
from __future__ import annotations

import json
import os
import queue
import threading
import time
import warnings
import weakref
from typing import Any, Mapping

from . import _progress, errors
from ._engine import Engine, Reply
from ._request import Request
from .result import Result

_SECONDS_BEFORE_BAR = 1.0
_SECONDS_BETWEEN_LOOKS = 0.1


class Job:
    """A job that has been submitted. Any thread may wait for it or cancel it."""

    def __init__(self, simulator: Simulator, request: Request) -> None:
        self._simulator = simulator  # Its engine ends when nobody holds it.
        self._engine = simulator._started()
        self._number = self._engine.number()
        self._request = request
        self._process = os.getpid()
        self._since = time.monotonic()
        self._ended = threading.Event()
        self._outcome: Result | Exception | None = None
        self._is_cancelled = False
        self._notes: queue.SimpleQueue[str] = queue.SimpleQueue()
        self.progress: Mapping[str, Any] | None = None
        """The latest `phase`, `done`, `total`, `max_bond`, `fidelity` and `state_bytes`."""

    def done(self) -> bool:
        return self._ended.is_set()

    def cancel(self) -> None:
        """Unless it ends first, waiting for it then raises CancelledError."""
        self._is_cancelled = True
        self._engine.cancel(self._number)

    def result(self, timeout: float | None = None, progress: bool | None = None) -> Result:
        """Waits for the job, and leaves it running after a TimeoutError or Ctrl-C.

        `progress` says whether a wait of over a second shows a bar. By default it does in a terminal and in a notebook.
        """
        if not self._ended.wait(min(_SECONDS_BETWEEN_LOOKS, timeout) if timeout is not None else _SECONDS_BETWEEN_LOOKS):
            self._watch(timeout, _progress.is_watched() if progress is None else progress)
        self._warn()
        if isinstance(self._outcome, Result):
            return self._outcome
        assert self._outcome is not None
        raise self._outcome

    def _watch(self, timeout: float | None, shows_bar: bool) -> None:
        if os.getpid() != self._process:
            raise errors.EngineError("the job belongs to the process from which this one was forked")
        bar, deadline = _progress.Bar(), None if timeout is None else time.monotonic() + timeout - _SECONDS_BETWEEN_LOOKS
        try:
            while deadline is None or time.monotonic() < deadline:
                if self._ended.wait(_SECONDS_BETWEEN_LOOKS):
                    return
                if not self._notes.empty():
                    bar.clear()
                    self._warn()
                if shows_bar and (seconds := time.monotonic() - self._since) > _SECONDS_BEFORE_BAR:
                    bar.draw(self.progress, seconds)
            raise TimeoutError(f"the job has not ended within {timeout} s")
        finally:
            bar.clear()

    def _warn(self) -> None:
        while not self._notes.empty():
            try:
                warnings.warn(self._notes.get_nowait(), errors.TtnWarning)
            except queue.Empty:
                return  # Another thread waits for this job too.

    def _send(self) -> None:
        self._engine.call(self._number, self._request.fields, self._hear)

    def _hear(self, reply: Reply) -> None:
        if "progress" in reply:
            self.progress = reply["progress"]
        elif "note" in reply:
            self._notes.put(reply["note"])
        else:
            self._outcome = self._read(reply)
            self._request.clean_up()
            self._ended.set()

    def _read(self, reply: Reply) -> Result | Exception:
        if "error" in reply:
            if self._is_cancelled or self._engine.is_closed:
                return errors.CancelledError("the job was cancelled")
            return errors.from_reply(self._request.worded(reply["error"]))
        try:
            return Result(reply["result"], self._request.read_statevector())
        except Exception as error:  # It is for the caller, not for the thread that reads all replies.
            return error


class Simulator:
    """Runs circuits on an engine of its own, which starts on first use, or on the cluster whose coordinator has this address.

    `credentials` is the cluster's folder of them. `threads` and `memory` (bytes, or a size such as "4GB") limit an engine here,
    and change no result. Calls from several threads take turns; a forked child gets an engine of its own.
    """

    def __init__(
        self, address: str | None = None, *, credentials: str | os.PathLike[str] | None = None,
        threads: int | None = None, memory: int | str | None = None,
    ) -> None:
        if address is None and credentials is not None:
            raise errors.BadInputError("credentials are for a cluster, and no address is given")
        if address is not None and (threads is not None or memory is not None):
            raise errors.BadInputError("threads and memory have no effect on a cluster, where the workers' own budgets rule")
        flags = {
            "coordinator": address, "credentials": None if credentials is None else os.path.abspath(credentials),
            "threads": threads, "memory": memory,
        }
        self._arguments = [f"--{name}={value}" for name, value in flags.items() if value is not None]
        self._engine: Engine | None = None
        self._hang_up: weakref.finalize | None = None

    def run(self, circuit: object, *, progress: bool | None = None, **options: Any) -> Result:
        """Runs OpenQASM text, the file at a pathlib.Path, or a Qiskit circuit. Ctrl-C cancels the job.

        The options are the fields of a job: shots, seed, observables, amplitudes, probabilities, statevector, entropy, inputs,
        initial, initial_state, noise, max_bond, cutoff, min_fidelity, time, fidelity_check, clifford_frame, tree, save and
        report among them.
        """
        job = Job(self, Request(circuit, options))
        try:
            job._send()
            return job.result(progress=progress)
        finally:
            if not job.done():
                job.cancel()

    def submit(self, circuit: object, **options: Any) -> Job:
        """Like `run`, but returns at once."""
        job = Job(self, Request(circuit, options))
        job._send()
        return job

    def close(self) -> None:
        """Cancels the jobs that have not ended, and ends the engine. A later call starts another."""
        with _starting:
            engine, self._engine = self._engine, None
        if engine is not None:
            engine.close()

    def __enter__(self) -> Simulator:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        """A copy, as for another process, has the settings and starts its own engine."""
        return {**self.__dict__, "_engine": None, "_hang_up": None}

    def _started(self) -> Engine:
        with _starting:
            if self._engine is None or not self._engine.is_alive:
                if self._hang_up is not None:
                    self._hang_up.detach()
                self._engine = Engine(self._arguments)
                self._hang_up = weakref.finalize(self, self._engine.hang_up)
            return self._engine


_starting = threading.Lock()
shared = Simulator()
"""The one behind `run`."""


def run(circuit: object, *, progress: bool | None = None, **options: Any) -> Result:
    """`Simulator.run`, on an engine that lasts as long as this process."""
    return shared.run(circuit, progress=progress, **options)


def show(result: Mapping[str, Any]) -> str:
    """A result as HTML, by the code that draws the command line's reports."""
    engine = shared._started()
    replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
    engine.call(engine.number(), f'"show":{json.dumps(result)}', replies.put)
    reply = replies.get()
    if "error" in reply:
        raise errors.from_reply(reply["error"])
    return str(reply["html"])


def _renew_lock() -> None:
    """Another thread may have held it when the process forked."""
    global _starting
    _starting = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)
