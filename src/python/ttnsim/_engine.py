"""The engine's process, and the lines of JSON that go to it and come back."""
from __future__ import annotations

import io
import itertools
import json
import os
import queue
import subprocess
import tempfile
import threading
import weakref
from pathlib import Path
from typing import Any, Callable, Mapping, Sequence

from ._openblas import scipy_openblas
from .errors import EngineError

Reply = Mapping[str, Any]
Listener = Callable[[Reply], None]

_SECONDS_TO_END = 5

# Small jobs allocate much and keep little. A young generation of 4 MB (in hexadecimal) that is never given back stays in the
# cache, and spares them a page fault for every few gates.
_SMALL_HEAP = {"DOTNET_GCgen0size": "400000", "DOTNET_GCgen0MaxBudget": "400000", "DOTNET_GCRetainVM": "1"}

_engines: weakref.WeakSet[Engine] = weakref.WeakSet()


def program() -> tuple[str, dict[str, str]]:
    """The `ttn` program and its environment: the one in the wheel, or in a checkout the launcher, which builds it."""
    package = Path(__file__).resolve().parent
    for path in (package / "engine" / ("Ttn.Cli.exe" if os.name == "nt" else "Ttn.Cli"), package.parent.parent.parent / "ttn"):
        if path.is_file():
            # The debugger's pipes would be left in /tmp, and OpenBLAS's own threads are never used.
            environment = {"DOTNET_EnableDiagnostics": "0", **os.environ, "OPENBLAS_NUM_THREADS": "1"}
            has_openblas = environment.get("TTN_OPENBLAS") or (package / "engine" / "openblas").is_dir()
            if not has_openblas and (library := scipy_openblas()):
                environment["TTN_OPENBLAS"] = str(library)
            return str(path), environment
    raise EngineError(f"{package} has no engine; install the package again")


class Engine:
    """One `ttn engine`. It ends when its standard input does, so it cannot outlive this process.

    Threads of its own write and read, since Ctrl-C in the middle of a line would leave the pipes unusable.
    """

    def __init__(self, arguments: Sequence[str]) -> None:
        command, environment = program()
        self._log = tempfile.TemporaryFile()
        try:
            # In a session of its own, or on Windows with a hidden console of its own, it does not get the terminal's Ctrl-C.
            self._process = subprocess.Popen(
                [command, "engine", *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log, bufsize=0,
                env=_SMALL_HEAP | environment, start_new_session=True, creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0))
        except OSError as error:
            self._log.close()
            raise EngineError(f"the engine cannot be started: {error}") from error
        self._lines: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._listeners: dict[int, Listener] = {}
        self._numbers = itertools.count(1)
        self._lock = threading.Lock()
        self._ending: Reply | None = None
        self._is_ours = True
        self.is_closed = False
        self._reader = threading.Thread(target=self._read, name="ttnsim-reader", daemon=True)
        _engines.add(self)
        self._reader.start()
        threading.Thread(target=self._write, name="ttnsim-writer", daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._is_ours and self._ending is None and self._process.poll() is None

    def number(self) -> int:
        """For a new call. It is drawn first, so that a call which is interrupted while it is sent can be cancelled."""
        return next(self._numbers)

    def call(self, number: int, fields: str, listener: Listener) -> None:
        """Sends the fields of a JSON object. The listener hears each reply, on another thread, and always a last one."""
        with self._lock:
            ending = self._ending
            if ending is None:
                self._listeners[number] = listener
        if ending is None:
            self._lines.put(f'{{"id":{number},{fields}}}\n'.encode())
        else:
            listener(ending)

    def cancel(self, number: int) -> None:
        self._lines.put(f'{{"id":{number},"cancel":true}}\n'.encode())

    def hang_up(self) -> None:
        """Has it cancel its jobs and end."""
        self._lines.put(None)

    def close(self) -> None:
        """Hangs up, and waits until it has ended."""
        if self._is_ours:
            self.is_closed = True
            self.hang_up()
            self._reader.join(_SECONDS_TO_END)
            self._process.kill()
            self._reader.join()

    def _write(self) -> None:
        assert self._process.stdin is not None
        with self._process.stdin as pipe:
            try:
                for line in iter(self._lines.get, None):
                    rest = memoryview(line)
                    while rest:
                        rest = rest[pipe.write(rest):]
            except OSError:
                pass  # It has died, which the reader tells every call.

    def _read(self) -> None:
        assert isinstance(self._process.stdout, io.RawIOBase)
        try:
            with self._process.stdout as pipe:
                # Without a buffered reader, whose lock a forked child would inherit held.
                parts: list[bytes] = []
                while chunk := pipe.read(1 << 16):
                    *whole, rest = chunk.split(b"\n")
                    for end in whole:
                        self._deliver(json.loads(b"".join([*parts, end])))
                        parts.clear()
                    parts.append(rest)
        finally:
            self._fail_all()

    def _deliver(self, reply: Reply) -> None:
        is_last = "progress" not in reply and "note" not in reply
        with self._lock:
            listener = self._listeners.pop(reply["id"], None) if is_last else self._listeners.get(reply["id"])
        if listener:
            listener(reply)

    def _fail_all(self) -> None:
        self.hang_up()
        code = self._process.wait()
        with self._log as log:
            log.seek(max(0, log.seek(0, os.SEEK_END) - 2000))
            said = log.read().decode(errors="replace").strip().removeprefix("ttn: ")
        how = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}" if code else "was closed"
        message = said if code == 2 else f"the engine {how}" + (f": {said}" if said and code else "")
        with self._lock:
            self._ending = {"error": {"exit_code": 2 if code == 2 else 4, "message": message}}
            listeners, self._listeners = self._listeners, {}
        for listener in listeners.values():
            listener(self._ending)

    def _disown(self) -> None:
        """In a forked child: the parent's engine must see its input end when the parent does."""
        self._is_ours = False
        self._process.returncode = 0
        for file in (self._process.stdin, self._process.stdout):
            assert file is not None
            file.close()


def _disown_all() -> None:
    for engine in list(_engines):
        engine._disown()
    _engines.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
