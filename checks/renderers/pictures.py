"""Makes PNG files that can be told apart under any name."""

import hashlib
import struct
import zlib

WIDTH, HEIGHT = 32, 24


def chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png(first_path: str) -> bytes:
    """Grey noise that depends on the path alone."""
    pixels = hashlib.shake_128(first_path.encode()).digest(WIDTH * HEIGHT)
    rows = b"".join(b"\0" + pixels[start : start + WIDTH] for start in range(0, len(pixels), WIDTH))
    header = struct.pack(">IIBBBBB", WIDTH, HEIGHT, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
