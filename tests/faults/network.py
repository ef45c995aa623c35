"""Hosts on a private bridge, each in a network namespace of its own. Needs root, util-linux, iproute2 and nftables."""

import os
import subprocess
from collections.abc import Iterable

# Runs a command as the first process of new network, mount and process namespaces. The bridge lives there, so nothing touches
# the machine's own network or firewall, and when the command ends the kernel removes every host and process that it made.
ISOLATED = ["unshare", "--net", "--pid", "--mount-proc", "--fork", "--kill-child"]


def run(*command: str, text: str | None = None) -> None:
    subprocess.run(command, input=text, text=True, check=True)


class Host:
    def __init__(self, number: int) -> None:
        self.address = f"10.77.0.{number}"
        self._holder = subprocess.Popen(["unshare", "--net", "sh", "-c", "echo; exec sleep infinity"], stdout=subprocess.PIPE)
        assert self._holder.stdout
        self._holder.stdout.readline()
        self.enter = ["nsenter", f"--net=/proc/{self._holder.pid}/ns/net"]
        run("ip", "-batch", "-", text=f"""
            link add host{number} type veth peer name eth0 netns {self._holder.pid}
            link set host{number} master bridge0 up""")
        run(*self.enter, "ip", "-batch", "-", text=f"""
            address add {self.address}/24 dev eth0
            link set eth0 up
            link set lo up""")

    def cut_off(self, table: str, others: Iterable["Host"]) -> None:
        """Drops all packets to and from the others, silently, until the table is healed."""
        addresses = ", ".join(other.address for other in others)
        run(*self.enter, "nft", "-f", "-", text=f"""
            table ip {table} {{
                chain incoming {{ type filter hook input priority 0; ip saddr {{ {addresses} }} drop; }}
                chain outgoing {{ type filter hook output priority 0; ip daddr {{ {addresses} }} drop; }}
            }}""")

    def throttle(self, kilobits: int | None) -> None:
        """Limits what it sends in a second. None lifts the limit."""
        queue = f"add dev eth0 root tbf rate {kilobits}kbit burst 32k latency 300ms" if kilobits else "del dev eth0 root"
        run(*self.enter, "tc", "qdisc", *queue.split())

    def heal(self, table: str) -> None:
        run(*self.enter, "nft", "delete", "table", "ip", table)


class Network:
    """This process is on the bridge too, and reaches every host."""

    def __init__(self) -> None:
        if os.getpid() != 1:
            raise RuntimeError("a Network is only made under ISOLATED")
        run("ip", "-batch", "-", text="""
            link set lo up
            link add bridge0 type bridge
            address add 10.77.0.254/24 dev bridge0
            link set bridge0 up""")
        self._count = 0

    def add_host(self) -> Host:
        self._count += 1
        return Host(self._count)
