"""A coordinator and its workers as real processes, each on a host of its own, with TLS between them."""

import contextlib
import http.client
import json
import os
import ssl
import subprocess
import time
from pathlib import Path
from typing import Any

from network import Host, Network, run

WORKERS = 3


class Member:
    def __init__(self, name: str, host: Host, command: list[str], folder: Path) -> None:
        self.name, self.host, self._command, self._folder = name, host, command, folder
        self.start()

    def start(self) -> None:
        environment = os.environ | {
            "TTN_CREDENTIALS": str(self._folder.parent / "credentials"),
            "TTN_HOCON": str(Path(__file__).with_name("faults.conf")),
            "TMPDIR": str(self._folder),
            "DOTNET_EnableDiagnostics": "0",
            "DOTNET_TC_CallCounting": "0",  # Recompiling hot code would take half the time of so short a life.
        }
        arguments = ["--listen", f"{self.host.address}:7410", "--data", str(self._folder / "data")]
        with (self._folder / f"{self.name}.log").open("a") as log:
            command = [*self.host.enter, *self._command, *arguments]
            self.process = subprocess.Popen(command, stdout=log, stderr=log, env=environment)
        self.started = time.monotonic()


class Cluster:
    """Keeps its logs in a folder, beside which are the credentials, and its data on a small disk of its own."""

    COORDINATOR = "10.77.0.1"

    def __init__(self, ttn: list[str], folder: Path) -> None:
        network, credentials = Network(), folder.parent / "credentials"
        self._data = folder / "data"
        self._data.mkdir()
        run("mount", "-t", "tmpfs", "-o", "size=64m", "data", str(self._data))
        coordinator = [*ttn, "coordinator", "--http", f"{self.COORDINATOR}:7411"]
        self.coordinator = Member("coordinator", network.add_host(), coordinator, folder)
        worker = [*ttn, "worker", "--join", f"{self.COORDINATOR}:7410", "--threads", "1", "--memory", "512M"]
        self.workers = [Member(f"worker-{number}", network.add_host(), worker, folder) for number in range(1, WORKERS + 1)]
        self.members = [self.coordinator, *self.workers]
        trust = ssl.create_default_context(cafile=credentials / "certificate.pem")
        self._connection = http.client.HTTPSConnection(self.COORDINATOR, 7411, context=trust)
        token = (credentials / "token").read_text().strip()
        self._headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}

    def call(self, path: str, body: object = None, timeout: float = 30) -> Any:
        """The API's answer, or None if there is none in time."""
        try:
            self._connection.timeout = timeout
            if self._connection.sock:
                self._connection.sock.settimeout(timeout)
            self._connection.request("POST" if body else "GET", f"/v1{path}", json.dumps(body) if body else None, self._headers)
            return json.load(self._connection.getresponse())
        except (OSError, http.client.HTTPException):
            self._connection.close()
            return None

    def fill_disk(self) -> None:
        """Takes all the room there is now. Call it again for what has been freed since."""
        with contextlib.suppress(OSError), (self._data / "filler").open("ab", buffering=0) as filler:
            while True:
                filler.write(bytes(1 << 20))

    def empty_disk(self) -> None:
        (self._data / "filler").unlink(missing_ok=True)

    def checkpoints(self) -> list[Path]:
        """The folders of the first job's, by step."""
        try:
            return sorted(self._data.glob("jobs/1-*/checkpoints/*"))
        except FileNotFoundError:
            return []

    def has_checkpoints(self) -> bool:
        return any(self._data.glob("jobs/*/checkpoints/*"))

    def committed(self) -> list[Path]:
        return [folder for folder in self.checkpoints() if (folder / "index").exists()]

    def is_writing_checkpoint(self) -> bool:
        """Whether a node has just written into an uncommitted checkpoint. One that was cut short soon stops counting."""
        try:
            unfinished = set(self.checkpoints()) - set(self.committed())
            return any(time.time() - file.stat().st_mtime < 0.5 for folder in unfinished for file in folder.iterdir())
        except FileNotFoundError:
            return False
