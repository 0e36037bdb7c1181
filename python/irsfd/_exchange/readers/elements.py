# SPDX-License-Identifier: GPL-2.0-only
"""The tagged data elements that make up one variable of a level-5 MAT-file."""

import io
import struct
import zlib
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

INT32, MATRIX, COMPRESSED = 5, 14, 15
_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_TYPES |= {12: "i8", 13: "u8", 16: "u1"}
_INPUT_BYTES = 1 << 14
_AHEAD_BYTES = 1 << 14
_SKIPPED_BYTES = 1 << 20


class Elements:
    """Reads forward from where the file stands, and holds little more than it is asked for."""

    def __init__(self, file: IO[bytes], size: int, order: str, compressed: bool) -> None:
        self.position = 0  # In unpacked bytes
        self.compressed = compressed
        self._file = file
        self._left = size
        self._ahead = io.BytesIO()
        self._order = order
        self._inflater = zlib.decompressobj() if compressed else None
        self._peeked: tuple[int, int] | None = None

    def skip_to(self, position: int) -> None:
        if position < self.position:
            raise EOFError("its parts overlap")
        self.position += len(self._ahead.read(position - self.position))
        if self._inflater is None and position - self.position <= self._left:
            self._file.seek(position - self.position, 1)
            self._left -= position - self.position
            self.position = position
        while self.position < position:
            self._read(min(position - self.position, _SKIPPED_BYTES))

    def enter_matrix(self) -> int:
        """Read a matrix's tag, and give the position at which it claims to end."""
        kind, size = self._read_tag()
        if kind != MATRIX:
            raise EOFError("a matrix is missing from it")
        return self.position + size

    def peek_type(self) -> int:
        self._peeked = self._read_tag()
        return self._peeked[0]

    def read_array(self, most_entries: int, bytes_if: int = -1) -> NDArray[Any]:
        """An element of exactly bytes_if bytes holds single bytes, whatever its tag says."""
        kind, size = self._read_tag()
        if kind not in _TYPES:
            raise ValueError(f"it has data of the unknown type {kind}")
        dtype = np.dtype("u1" if size == bytes_if else self._order + _TYPES[kind])
        if size > most_entries * dtype.itemsize or size % dtype.itemsize:
            raise ValueError(f"it has {size} bytes of data, which do not fit its shape")
        return np.frombuffer(self._read(size), dtype)

    def skip_array(self) -> None:
        _, size = self._read_tag()
        self.skip_to(self.position + size)

    def verify(self, end: int) -> None:
        """Unpack the rest, since the checksum comes last. Some writers leave that out."""
        while self._inflater and (block := self._ahead.read() or self._take(_SKIPPED_BYTES)):
            self.position += len(block)
            if self.position >= end + 8:
                raise ValueError("it unpacks to more than its header says")

    def _read_tag(self) -> tuple[int, int]:
        if self._peeked:
            tag, self._peeked = self._peeked, None
            return tag
        (word,) = struct.unpack(self._order + "I", self._read(-self.position % 8 + 4)[-4:])
        if word >> 16 == 0:
            return word, struct.unpack(self._order + "I", self._read(4))[0]
        if word >> 16 > 4:  # Up to four bytes of data share a tag with their type and size.
            raise ValueError("one of its tags is damaged")
        return word & 0xFFFF, word >> 16

    def _read(self, size: int) -> bytes:
        block = self._ahead.read(size)
        if len(block) < size:
            blocks, missing = [block], size - len(block)
            while missing > 0:
                # Reading ahead from the start could meet damage before the name is known.
                blocks.append(self._take(missing + (_AHEAD_BYTES if self.position > 512 else 0)))
                if not blocks[-1]:
                    raise EOFError("it is cut short or damaged")
                missing -= len(blocks[-1])
            self._ahead = io.BytesIO(b"".join(blocks))
            block = self._ahead.read(size)
        self.position += size
        return block

    def _take(self, most: int) -> bytes:
        """At least one byte, unless the variable has ended."""
        block = b""
        if self._inflater is None:
            block = self._take_stored(most)
        while self._inflater and not block and not self._inflater.eof:
            packed = self._inflater.unconsumed_tail or self._take_stored(_INPUT_BYTES)
            block = self._inflater.decompress(packed, most)
            if not packed:
                break
        return block

    def _take_stored(self, most: int) -> bytes:
        block = self._file.read(min(most, self._left))
        self._left -= len(block)
        return block
