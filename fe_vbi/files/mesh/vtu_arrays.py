"""The arrays of a VTU file: as text, in base64 or appended, and packed by ZLib or LZMA.

meshio can mistake one appended array for another, and VTK's own reader trusts the sizes that a
damaged file states. The tests compare this reader with VTK's in every form.
"""

import base64
import lzma
import re
import zlib
from itertools import pairwise
from typing import Any, Literal
from xml.etree.ElementTree import Element

import numpy as np
from defusedxml import ElementTree

_NUMBERS = re.compile(r"(U?Int(8|16|32|64)|Float(32|64))")
_MOST_BYTES = 200_000_000  # in one array
_DECOMPRESSORS = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}


class Arrays:
    """The arrays in a file's content. A damaged file raises a `ValueError`, a `LookupError`, a
    `SyntaxError` or a decompressor's error."""

    def __init__(self, content: bytes) -> None:
        markup, appended, rest = content.partition(b"<AppendedData")
        tag, _, data = rest.partition(b">")
        self._raw, self._appended = b"raw" in tag, data.partition(b"_")[2]
        self.root = ElementTree.fromstring(markup + b"</VTKFile>" if appended else markup)
        self._order: Literal["<", ">"] = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self._header = self._type(self.root.get("header_type", "UInt32"))
        self._compressor = self.root.get("compressor")

    def named(self, path: str) -> dict[str, Any]:
        """The arrays of numbers under an element of the piece, each as (tuples, components)."""
        arrays = self.root.findall(f"UnstructuredGrid/Piece/{path}/DataArray")
        return {
            array.get("Name", ""): self._read(array).reshape(
                -1, int(array.get("NumberOfComponents") or 1)
            )
            for array in arrays
            if _NUMBERS.fullmatch(array.get("type", ""))
        }

    def _type(self, name: str) -> np.dtype[Any]:
        if not _NUMBERS.fullmatch(name):
            raise ValueError(f"{name} is no type of number")
        return np.dtype(name.lower()).newbyteorder(self._order)

    def _read(self, array: Element) -> Any:
        form = array.get("format", "ascii")
        if form == "ascii":
            return np.array((array.text or "").split(), float)
        if form == "binary":
            content = self._unpacked("".join((array.text or "").split()).encode(), raw=False)
        else:
            content = self._unpacked(self._appended[int(array.attrib["offset"]) :], raw=self._raw)
        return np.frombuffer(content, self._type(array.attrib["type"])).astype(float)

    def _unpacked(self, source: bytes, *, raw: bool) -> bytes:
        def take(start: int, count: int) -> tuple[bytes, int]:
            """So many bytes, and where the next ones start."""
            end = start + (count if raw else -(-count // 3) * 4)
            taken = source[start:end] if raw else base64.b64decode(source[start:end])
            if len(taken) < count:
                raise ValueError("an array ends too soon")
            return taken[:count], end

        width = self._header.itemsize
        header, end = take(0, width)
        first = int(np.frombuffer(header, self._header)[0])
        if not self._compressor:  # In base64, the size may be encoded with the data or before it.
            apart = source[end - 1 : end] == b"=" and not raw
            return take(end, first)[0] if apart else take(0, width + first)[0][width:]
        header, end = take(0, (3 + first) * width)
        _, block, _, *sizes = np.frombuffer(header, self._header).tolist()
        if not 0 <= first * block <= _MOST_BYTES or (first and not block):
            raise ValueError("an array is too large")
        packed, starts = take(end, sum(sizes))[0], np.cumsum([0, *sizes])
        decompressor: Any = _DECOMPRESSORS[self._compressor]
        return b"".join(
            decompressor().decompress(packed[start:stop], block) for start, stop in pairwise(starts)
        )
