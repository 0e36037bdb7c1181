# SPDX-License-Identifier: GPL-2.0-only
"""Run clang-tidy on every file of a build, skipping those that passed with the same inputs.

Usage: tidy.py BUILD_DIR CACHE_DIR JOBS, from the top of the checkout.
"""

import functools
import hashlib
import json
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = ["clang-tidy", "--quiet", "--warnings-as-errors=*"]


@functools.cache
def digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def fingerprint(entry: dict[str, str], build: Path, version: str) -> str:
    """Hash all that decides the verdict, but not where the checkout is."""
    command = shlex.split(entry["command"])
    output = command.index("-o")
    del command[output : output + 2]
    rule = subprocess.check_output([*command, "-M"], cwd=entry["directory"], text=True)
    inputs = [".clang-tidy", *shlex.split(rule.replace("\\\n", " "))[1:]]
    flags = " ".join(command).replace(str(build), "").replace(str(Path.cwd()), "")
    parts = [version, *TIDY, flags, *map(digest, inputs)]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


def check(entry: dict[str, str], build: Path, cache: Path, version: str) -> bool:
    passed = cache / fingerprint(entry, build, version)
    if not passed.exists():
        command = [*TIDY, "-p", str(build), entry["file"]]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        if result.returncode != 0:
            print(result.stdout or result.stderr, end="", flush=True)
            return False
        passed.touch()
    return True


def main() -> int:
    build, cache, jobs = Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3])
    cache.mkdir(parents=True, exist_ok=True)
    entries = json.loads((build / "compile_commands.json").read_text())
    entries = [entry for entry in entries if "site-packages" not in entry["file"]]
    version = subprocess.check_output([TIDY[0], "--version"], text=True)
    with ThreadPoolExecutor(jobs) as pool:
        verdicts = list(pool.map(lambda entry: check(entry, build, cache, version), entries))
    print(f"clang-tidy: {sum(verdicts)} of {len(verdicts)} files are clean")
    return 0 if verdicts and all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
