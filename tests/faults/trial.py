"""One seed: several jobs under its faults on a fresh cluster, and then a check that the cluster is whole again."""

import json
import math
import time
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

from cluster import WORKERS, Cluster
from faults import Fault, draw
from jobs import answers

LONGEST_STALL, HANG = 20, 90
POLL = 0.05


def expect(holds: object, complaint: str) -> None:
    if not holds:
        raise AssertionError(complaint)


class Trial:
    def __init__(self, ttn: list[str], folder: Path, seed: int) -> None:
        self.cluster = Cluster(ttn, folder)
        self.cases = json.loads((folder.parent / "cases.json").read_text())
        self.waiting = draw(seed)
        self.caused: list[Fault] = []
        self.events: list[str] = []
        self.notes: list[str] = []
        self._log = (folder / "faults.log").open("w", buffering=1)

    def log(self, text: str) -> None:
        print(f"{datetime.now(timezone.utc):%H:%M:%S.%f}"[:-3], text, file=self._log)

    @property
    def active(self) -> list[Fault]:
        return [fault for fault in self.caused if not fault.healed]

    def run(self) -> None:
        self.await_idle_workers()
        jobs = {case: self.submit(case) for case in self.cases}
        self.follow(jobs["long"])
        for case, job in jobs.items():
            self.compare(job, case)
        expect(self.caused, "the job ended before any fault")
        self.await_idle_workers()
        self.compare(self.submit("short"), "short")
        self.await_idle_workers()
        expect(not self.cluster.has_checkpoints(), "checkpoints were left")
        expect(all(fault.stall < LONGEST_STALL for fault in self.caused), f"the job stood still for {LONGEST_STALL} s or more")

    def submit(self, case: str) -> str:
        answer = self.cluster.call("/jobs", self.cases[case]["job"])
        expect(answer and "id" in answer, f"the {case} job was not accepted: {answer}")
        return str(answer["id"])

    def compare(self, job: str, case: str) -> None:
        deadline, path = time.monotonic() + HANG, f"/jobs/{job}/result?wait=1"
        while "fidelity" not in (result := self.cluster.call(path, timeout=5) or {}):
            is_unfinished = "has not ended" in result.get("error", {"message": "has not ended"})["message"]
            expect(is_unfinished and time.monotonic() < deadline, f"the {case} job has no result: {result}")
            self.tend(early=True)
            time.sleep(POLL)
        if answers(result) != answers(self.cases[case]["result"]):
            self.log(json.dumps(result))
            raise AssertionError(f"WRONG ANSWER: the {case} job differs from the local run")
        self.notes += [f"{case}: {note}" for note in result["notes"] if case != "long" and "each observable" not in note]

    def await_idle_workers(self) -> None:
        deadline = time.monotonic() + HANG
        while True:
            self.tend(early=True)
            workers = (self.cluster.call("/status", timeout=5) or {}).get("workers", [])
            if not self.active and len(workers) == WORKERS and not any(worker["memory_used"] for worker in workers):
                return
            expect(time.monotonic() < deadline, f"there are not {WORKERS} workers with all their memory free: {workers}")
            time.sleep(0.5)

    def tend(self, early: bool = False) -> None:
        """Heals the faults whose time is over, or all of them."""
        for fault in self.active:
            if fault.kind == "fill":
                self.cluster.fill_disk()
            if early or time.monotonic() >= fault.began + fault.lasts:
                fault.heal(self.cluster)
                if fault.healed:
                    self.log(f"healed: {fault.story}")
                expect(fault.healed or time.monotonic() < fault.began + fault.lasts + 30, f"{fault.story}: it did not end")
        for member in self.cluster.members:
            if all(fault.victim is not member for fault in self.active):
                expect(member.process.poll() is None, f"{member.name} ended by itself with exit code {member.process.returncode}")

    def cause_next(self, share: float) -> bool:
        since_last = time.monotonic() - self.caused[-1].began if self.caused else math.inf
        if not self.waiting or not self.waiting[0].is_due(self.cluster, share, since_last):
            return False
        role = self.cluster.workers if self.waiting[0].role == "worker" else [self.cluster.coordinator]
        sound = [member for member in role if all(fault.victim is not member for fault in self.active)]
        if not sound:
            return False
        fault = self.waiting.pop(0)
        fault.cause(self.cluster, None if fault.role == "disk" else fault.dice.choice(sound))
        fault.began = time.monotonic()
        fault.story += f" at {share:.0%}"
        self.caused.append(fault)
        self.log(fault.story)
        return True

    def follow(self, job: str) -> None:
        """Causes the faults while the job runs, and gives each the longest stall between it and the next.

        Steps under way still finish after a fault, so the first progress after it would prove nothing. Time without a
        coordinator, without any worker, or with a slow link or a full disk does not count.
        """
        progress: dict[str, Any] = {}
        share, moved, asked = 0.0, time.monotonic(), 0.0
        while True:
            self.tend()
            if self.cause_next(share):
                moved = time.monotonic()
            roles = [fault.role for fault in self.active]
            if "coordinator" in roles or len(roles) == WORKERS or any(fault.kind in ("slow", "fill") for fault in self.active):
                moved = time.monotonic()
            stall = time.monotonic() - moved
            if self.caused:
                self.caused[-1].stall = max(self.caused[-1].stall, stall)
            expect(stall < HANG, f"HANG: no progress for {HANG} s, at {progress}")
            time.sleep(POLL / 10 if self.waiting and stall < 1 else POLL)
            if "coordinator" in roles or time.monotonic() < asked + (POLL if stall < 1 else 4 * POLL):
                continue
            status, asked = self.cluster.call(f"/jobs/{job}", timeout=2), time.monotonic()
            if not status:
                is_starting = time.monotonic() < self.cluster.coordinator.started + LONGEST_STALL
                moved = time.monotonic() if is_starting else moved
                continue
            expect("state" in status, f"the job is lost: {status}")
            for event in status.get("events", [])[len(self.events):]:
                self.events.append(event)
                self.log(f"event: {event}")
            if status["state"] not in ("queued", "running"):
                return
            before, progress = progress, status.get("progress", {})
            if progress.get("phase") == before.get("phase") and progress.get("done", 0) > before.get("done", 0):
                moved = time.monotonic()
            if progress.get("phase") == "gates":
                share = progress["done"] / max(1, progress["total"])
            if progress != before:
                self.log(f"{progress.get('phase')} {progress.get('done')}")

    def report(self) -> list[str]:
        return [
            *(f"{fault.story}: the job stood still for {fault.stall:.1f} s" for fault in self.caused),
            *(f"{fault.kind} {fault.role}: not caused, the job had ended" for fault in self.waiting),
            *(f"event: {event}" for event in self.events),
            *self.notes,
        ]
