"""The `ttn` command."""
from __future__ import annotations

import os
import signal
import subprocess
import sys

from ._engine import program


def main() -> None:
    command, environment = program()
    if os.name != "posix":
        # The program gets the console's Ctrl-C too, and ends in its own time. Python would kill it and print a traceback.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        sys.exit(subprocess.call([command, *sys.argv[1:]], env=environment))
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that.
    os.execve(command, [command, *sys.argv[1:]], environment)


if __name__ == "__main__":
    main()
