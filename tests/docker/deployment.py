"""deploy/compose.yaml on the Docker engine at hand, and a client outside it."""

import http.client
import json
import os
import re
import shutil
import socket
import ssl
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parents[2]
NAME = "ttn-test"  # Of the project, its volumes and its image, so that a user's own deployment is left alone.
PATIENCE = 180

Value = TypeVar("Value")


def docker(*arguments: object, text: str = "", check: bool = True) -> subprocess.CompletedProcess[str]:
    return execute(["docker", *map(str, arguments)], text, check)


def execute(command: list[str], text: str = "", check: bool = True) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=1800)
    if check and done.returncode:
        raise AssertionError(f"{' '.join(command)} exited with {done.returncode}:\n{(done.stdout + done.stderr)[-3000:]}")
    return done


def until(what: str, probe: Callable[[], Value | None]) -> Value:
    """The first true value that the probe gives."""
    deadline = time.monotonic() + PATIENCE
    while not (value := probe()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {PATIENCE} s in vain until {what}")
        time.sleep(0.2)
    return value


class Deployment:
    def __init__(self, folder: Path) -> None:
        self.secrets = folder / "secrets"
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port: int = probe.getsockname()[1]

        # Compose 1 refuses a top-level name, so the project's is given as an option.
        text = re.sub(r"^name: .*$", "", (ROOT / "deploy/compose.yaml").read_text(), flags=re.MULTILINE)
        copy = folder / "compose.yaml"
        copy.write_text(text.replace("image: ttn", f"image: {NAME}").replace("127.0.0.1:7411:", f"127.0.0.1:{self.port}:"))
        program = ["docker", "compose"] if docker("compose", "version", check=False).returncode == 0 else ["docker-compose"]
        self._compose = [*program, "--project-name", NAME, "--project-directory", str(ROOT / "deploy"), "--file", str(copy)]
        os.environ.update(WORKER_THREADS="1", WORKER_MEMORY="1G", COMPOSE_HTTP_TIMEOUT=str(PATIENCE))

    def compose(self, *arguments: object, text: str = "", check: bool = True) -> subprocess.CompletedProcess[str]:
        return execute([*self._compose, *map(str, arguments)], text, check)

    def up(self, workers: int) -> None:
        self.compose("up", "--detach", "--no-recreate", "--scale", f"worker={workers}")

    def remove(self) -> None:
        self.compose("down", "--volumes", "--timeout", "1", check=False)

    def containers(self, service: str) -> list[str]:
        """Those that are running."""
        labels = [f"label=com.docker.compose.project={NAME}", f"label=com.docker.compose.service={service}"]
        return docker("ps", "--quiet", *(word for label in labels for word in ("--filter", label))).stdout.split()

    def logs(self) -> str:
        return self.compose("logs", "--no-color").stdout

    def copy_credentials(self) -> None:
        """Only what a client needs."""
        shutil.rmtree(self.secrets, ignore_errors=True)
        self.secrets.mkdir()
        for file in ("certificate.pem", "token"):
            docker("cp", f"{self.containers('coordinator')[0]}:/credentials/{file}", self.secrets)

    def request(self, path: str, body: object = None, token: str | None = None) -> tuple[int, str]:
        """The status and text of the API's answer, or a status of 0 if there is none."""
        trust = ssl.create_default_context(cafile=self.secrets / "certificate.pem")
        connection = http.client.HTTPSConnection("127.0.0.1", self.port, context=trust, timeout=30)

        # The token is sent as it stands in its file, as the Prometheus Operator sends it.
        headers = {"Authorization": f"Bearer {token or (self.secrets / 'token').read_text()}", "Content-Type": "application/json"}
        try:
            connection.request("POST" if body else "GET", path, json.dumps(body) if body else None, headers)
            answer = connection.getresponse()
            return answer.status, answer.read().decode()
        except (OSError, http.client.HTTPException):
            return 0, ""
        finally:
            connection.close()

    def call(self, path: str, body: object = None) -> Any:
        """The API's JSON, or an empty object if it does not answer."""
        return json.loads(self.request(f"/v1{path}", body)[1] or "{}")

    def await_workers(self, count: int) -> None:
        until(f"there are {count} workers", lambda: len(self.call("/status").get("workers", ())) == count)

    def lost_workers(self) -> int:
        return int(re.findall(r"^ttn_workers_lost_total (\d+)$", self.request("/metrics")[1], re.MULTILINE)[0])

    def result(self, job: str) -> Any:
        until(f"job {job} has ended", lambda: self.call(f"/jobs/{job}?wait=5").get("state") in ("done", "failed", "cancelled"))
        return self.call(f"/jobs/{job}/result")
