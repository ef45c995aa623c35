"""A coordinator and its workers as real processes on loopback, for the measurements beside this file."""

import json
import re
import subprocess
import tempfile
import time
import urllib.request
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TTN = str(ROOT / "ttn")


def ttn(*arguments: object, text: str | None = None) -> str:
    return subprocess.run([TTN, *map(str, arguments)], input=text, text=True, check=True, stdout=subprocess.PIPE).stdout


class Cluster:
    def __init__(self, workers: int, *options: str) -> None:
        ttn("--version")
        self._scratch = tempfile.TemporaryDirectory(prefix="ttn-load-")
        self.folder, self._processes = Path(self._scratch.name), list[subprocess.Popen[bytes]]()
        self._start("coordinator", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", *options)
        while not (ready := re.search(r"join at (\S+), the API is at (\S+),", (self.folder / "0.log").read_text())):
            time.sleep(0.1)
        self._members, self._api = ready.groups()
        for count in range(1, workers + 1):
            self.add_worker()
            while len(self.call("/v1/status")["workers"]) < count:
                time.sleep(0.1)

    def __enter__(self) -> "Cluster":
        return self

    def __exit__(self, *error: object) -> None:
        for process in self._processes:
            process.kill()
            process.wait()
        self._scratch.cleanup()

    def await_warm_up(self) -> None:
        while not all("Warmed up" in log.read_text() for log in self.folder.glob("*.log")):
            time.sleep(0.1)

    def add_worker(self) -> None:
        self._start("worker", "--join", self._members, "--threads", "1", "--memory", "1GB")

    def call(self, path: str, body: object = None) -> Any:
        return json.loads(self._fetch(path, body))

    def submit(self, job: dict[str, Any]) -> str:
        return str(self.call("/v1/jobs", job)["id"])

    def result(self, job: str) -> Any:
        return self.call(f"/v1/jobs/{job}/result?wait=3600")

    def metric(self, name: str) -> dict[tuple[str, ...], float]:
        """By the values of its labels."""
        samples = re.findall(rf"^{name}(\{{.*\}})? (\S+)$", self._fetch("/metrics").decode(), re.MULTILINE)
        return {tuple(re.findall(r'"(.*?)"', labels)): float(value) for labels, value in samples}

    def _fetch(self, path: str, body: object = None) -> bytes:
        request = urllib.request.Request(
            self._api + path, None if body is None else json.dumps(body).encode(), {"Content-Type": "application/json"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return bytes(answer.read())

    def _start(self, *arguments: str) -> None:
        with (self.folder / f"{len(self._processes)}.log").open("w") as log:
            self._processes.append(subprocess.Popen([TTN, *arguments, "--data", self.folder / "data"], stderr=log))
