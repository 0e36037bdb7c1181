# SPDX-License-Identifier: GPL-2.0-only
"""Carries out one run of a campaign, given as JSON in the only argument.

It is a process of its own, so a run that outlives a killed campaign is still kept, and it needs
only the standard library, so Dask workers need nothing installed. It exits with 0 once the run's
folder holds the result, and otherwise prints why not.
"""

import contextlib
import fcntl
import json
import os
import shlex
import signal
import subprocess
import sys

RESULT = "result.json"
PENDING = "pending.json"


class RunError(Exception):
    """The run gave no result."""


def stamp(path: str) -> list[int]:
    """A cheap sign that a file has not changed."""
    status = os.stat(path)
    return [status.st_size, status.st_mtime_ns]


def _require_unchanged(stamps: dict[str, list[int]]) -> None:
    for path, expected in stamps.items():
        if stamp(path) != expected:
            raise RunError(f"{path} changed during the campaign")


def _explain(status: int) -> str:
    with open("stderr.txt", errors="replace") as log:
        lines = [line.strip() for line in log if line.strip()]
    if status < 0:
        # After an abort, ns-3 gives the cause a line or two before the end.
        return " ".join([f"{signal.strsignal(-status)}.", *lines[-3:]])
    return lines[-1] if lines else f"exit status {status}"


def _execute(command: list[str], timeout: float | None, lock: int) -> None:
    with contextlib.suppress(FileNotFoundError):
        os.remove(PENDING)
    with open("command.txt", "w") as file:
        print(shlex.join(command), file=file)
    with open("stdout.txt", "w") as out, open("stderr.txt", "w") as err:
        try:
            status = subprocess.call(
                command,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                timeout=timeout,
                pass_fds=[lock],
            )
        except subprocess.TimeoutExpired:
            raise RunError(f"no result within {timeout:g} s") from None
    if status != 0:
        raise RunError(_explain(status))
    try:
        with open(PENDING) as file:
            is_object = isinstance(json.load(file), dict)
    except (OSError, ValueError):
        is_object = False
    if not is_object:
        raise RunError("the program wrote no JSON object to its --json file")


def main() -> None:
    order = json.loads(sys.argv[1])
    for name, value in order["environment"].items():
        os.environ.pop(name, None)
        if value is not None:
            os.environ[name] = value
    os.makedirs(order["folder"], exist_ok=True)
    os.chdir(order["folder"])
    with open("lock", "w") as lock:
        # Wait for any earlier attempt that is still going. Some cluster file systems have no locks.
        with contextlib.suppress(OSError):
            fcntl.flock(lock, fcntl.LOCK_EX)
        if not os.path.exists(RESULT):
            _require_unchanged(order["stamps"])
            _execute([*order["command"], f"--json={PENDING}"], order["timeout"], lock.fileno())
            _require_unchanged(order["stamps"])
            os.rename(PENDING, RESULT)


if __name__ == "__main__":
    try:
        main()
    except (RunError, OSError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("interrupted")
