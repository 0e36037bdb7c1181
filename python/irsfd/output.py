# SPDX-License-Identifier: GPL-2.0-only
"""Output files that appear whole or not at all."""

import os
from collections.abc import Iterable
from pathlib import Path

AnyPath = str | bytes | os.PathLike[str] | os.PathLike[bytes]


def to_path(path: AnyPath) -> Path:
    return Path(os.fsdecode(path))


def write_whole(path: AnyPath, blocks: Iterable[bytes]) -> None:
    target = to_path(path).resolve()
    partial = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        with partial.open("wb") as file:
            file.writelines(blocks)
        partial.replace(target)
    except OSError as error:
        if error.filename != str(partial):
            raise
        raise OSError(error.errno, error.strerror, os.fsdecode(path)) from None
    finally:
        if os.path.lexists(partial):
            partial.unlink()


def write_text(path: AnyPath, text: str) -> None:
    write_whole(path, [text.encode()])
