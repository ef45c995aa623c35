"""The faults that a seed stands for, and how each is caused and healed."""

import random
import signal
import time
from dataclasses import dataclass
from pathlib import Path

from cluster import WORKERS, Cluster, Member

# A worker's fault ends before it is noticed, at about the time when it is, or too late to help the job.
WORKER_SECONDS = (1, 4, 6, 8, 25, 25)
COORDINATOR_SECONDS = (0, 2, 6, 12)
KINDS = (
    ("kill", "worker"), ("kill", "worker"), ("freeze", "worker"), ("terminate", "worker"), ("isolate", "worker"),
    ("separate", "worker"), ("corrupt", "worker"), ("slow", "worker"), ("fill", "disk"),
    ("kill", "coordinator"), ("kill", "coordinator"), ("freeze", "coordinator"), ("terminate", "coordinator"),
    ("slow", "coordinator"),
)

# No fault waits for its moment beyond this share of the gates, lest the job end first.
LAST_CHANCE = 0.8


@dataclass
class Fault:
    kind: str
    role: str
    lasts: float
    moment: str  # "progress": at `share` of the gates. "checkpoint": within the next. "recovery": `delay` after the last fault.
    share: float
    delay: float
    dice: random.Random
    victim: Member | None = None
    story: str = ""
    began: float = 0
    healed: bool = False
    stall: float = 0

    def is_due(self, cluster: Cluster, share: float, since_last: float) -> bool:
        if share >= LAST_CHANCE:
            return True
        if self.kind == "corrupt" and not cluster.committed():
            return False
        if self.moment == "recovery":
            return since_last >= self.delay
        return share >= self.share if self.moment == "progress" else since_last > 1 and cluster.is_writing_checkpoint()

    def cause(self, cluster: Cluster, victim: Member | None) -> None:
        self.victim = victim
        self.story = f"{self.kind} {victim.name if victim else 'the disk'}"
        writing = cluster.is_writing_checkpoint()
        if victim is None:
            cluster.fill_disk()
        elif self.kind == "slow":
            victim.host.throttle(rate := self.dice.choice((200, 2000, 20000)))
            self.story += f" to {rate} kbit/s"
        elif self.kind in ("isolate", "separate"):
            others = [member for member in cluster.members if member is not victim]
            if self.kind == "separate":
                others = [self.dice.choice(others[1:])]
                self.story += f" from {others[0].name}"
            victim.host.cut_off("fault", (other.host for other in others))
        else:
            if self.kind == "terminate":
                # A process that is still starting has no handler yet, and nothing to leave.
                time.sleep(max(0, victim.started + 2 - time.monotonic()))
            victim.process.send_signal({"freeze": signal.SIGSTOP, "terminate": signal.SIGTERM}.get(self.kind, signal.SIGKILL))
        if victim and self.kind == "corrupt":
            # Only a job that has lost a worker reads its checkpoint.
            self.story = f"kill {victim.name} and {self._try_to_corrupt(cluster)}"
        self.story += f" for {self.lasts} s" + (" in mid-checkpoint" if writing else "")

    def _try_to_corrupt(self, cluster: Cluster) -> str:
        try:
            return self._corrupt(cluster.committed())
        except (FileNotFoundError, IndexError):
            return "see the checkpoint go before it is corrupt"

    def _corrupt(self, checkpoints: list[Path]) -> str:
        if not checkpoints:
            return "find no checkpoint to corrupt"
        latest = checkpoints[-1]
        file = latest / "index" if self.dice.random() < 0.25 else self.dice.choice(sorted(latest.glob("node-*")))
        content = bytearray(file.read_bytes())
        how, at = self.dice.choice(("flip a bit of", "truncate", "delete")), self.dice.randrange(len(content))
        if how == "delete":
            file.unlink()
        else:
            content[at] ^= 1 << self.dice.randrange(8)
            with file.open("r+b") as stream:  # In place, since the disk may be full.
                stream.write(content)
                stream.truncate(at if how == "truncate" else len(content))
        return f"{how} {file.name}"

    def heal(self, cluster: Cluster) -> None:
        """Does nothing while a process that was told to end is still there."""
        if self.victim is None:
            cluster.empty_disk()
        elif self.kind == "slow":
            self.victim.host.throttle(None)
        elif self.kind in ("isolate", "separate"):
            self.victim.host.heal("fault")
        elif self.kind == "freeze":
            self.victim.process.send_signal(signal.SIGCONT)
        elif (code := self.victim.process.poll()) is None:
            return
        elif self.kind == "terminate" and code != 0:
            raise AssertionError(f"{self.victim.name} left with exit code {code} after SIGTERM")
        else:
            self.victim.start()
        self.healed = True


def draw(seed: int) -> list[Fault]:
    """One to three faults. The seed fixes what they are and at what point they come, but not the machine's timing."""
    dice, faults = random.Random(seed), []
    for share in sorted(dice.uniform(0.05, 0.6) for _ in range(dice.randint(1, WORKERS))):
        kind, role = dice.choice(KINDS)
        lasts = dice.choice(WORKER_SECONDS if role == "worker" else COORDINATOR_SECONDS)
        moment = dice.choice(("progress", "checkpoint", "recovery") if faults else ("progress", "checkpoint"))
        faults.append(Fault(kind, role, lasts, moment, share, dice.uniform(0, 8), random.Random(dice.random())))
    return faults
