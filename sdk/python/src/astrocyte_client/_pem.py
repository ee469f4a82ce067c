"""Certificates and keys in files."""

import codecs
import os
from pathlib import Path

FilePath = str | os.PathLike[str]


def read_pem(path: FilePath) -> bytes:
    """Reads a PEM file however it was saved. gRPC would only report a failed handshake."""
    content = Path(path).read_bytes()
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    if "-----BEGIN " not in text:
        raise ValueError(f"{path} is not a PEM file")
    return text.encode()
