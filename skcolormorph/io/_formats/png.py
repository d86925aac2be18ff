"""PNG's chunks, for what the codecs do not read or write."""

import struct
import zlib
from collections.abc import Iterable

from .._raster.metadata import Chunk

# A chunk of our own, by which a palette only shows class numbers. Its name tells an editor not to copy it.
NUMBERS_CHUNK = b"nuMB"
_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_MAX_INFLATED_BYTES = 2**26


def split_chunks(content: bytes) -> list[Chunk]:
    """The chunks of a file, except a last one that is cut short."""
    chunks, start = [], len(_SIGNATURE)
    while start + 12 <= len(content):
        size, name = struct.unpack_from(">I4s", content, start)
        if start + 12 + size > len(content):
            break
        chunks.append((name, content[start + 8 : start + 8 + size]))
        start += 12 + size
    return chunks


def join_chunks(chunks: Iterable[Chunk]) -> bytes:
    """The file that holds these chunks."""
    packed = (struct.pack(">I", len(data)) + name + data + zlib.crc32(name + data).to_bytes(4) for name, data in chunks)
    return _SIGNATURE + b"".join(packed)


def insert_chunks(content: bytes, chunks: list[Chunk]) -> bytes:
    """A file with more chunks after its header. With a palette, its grays become indices."""
    (name, header), *rest = split_chunks(content)
    if any(each == b"PLTE" for each, _ in chunks):
        header = header[:9] + b"\3" + header[10:]
    return join_chunks([(name, header), *chunks, *rest])


def inflate_chunk(chunk: Chunk) -> bytes:
    """The profile or text that a chunk holds compressed; nothing for any other, or if it is damaged."""
    name, data = chunk
    if name not in (b"iCCP", b"zTXt", b"iTXt"):
        return b""
    rest = data.partition(b"\0")[2]
    packed = rest[2:].split(b"\0", 2)[-1] if name == b"iTXt" else rest[1:]
    try:
        return zlib.decompressobj().decompress(packed, _MAX_INFLATED_BYTES)
    except zlib.error:
        return b""
