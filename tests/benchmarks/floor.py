"""The least work that packing needs, on one thread: read, encode, hash, sign twice, write and fsync.

Usage: floor.py SOURCE_DIRECTORY OUT_DIRECTORY. Prints its seconds, which leave out its own start and its keys.
"""

import hashlib
import os
import sys
import time
from pathlib import Path

import pybase64
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa, utils

source, out = map(Path, sys.argv[1:])
out.mkdir()
keys = [rsa.generate_private_key(65537, 2048) for _ in range(2)]
started = time.perf_counter()
for directory in sorted(source.iterdir()):
    (out / directory.name).mkdir()
    for path in directory.iterdir():
        digest = hashlib.sha256()
        with path.open("rb") as reading, (out / directory.name / path.name).open("wb") as writing:
            while chunk := reading.read(57 * 16384):
                digest.update(text := pybase64.encodebytes(chunk))
                writing.write(text)
            signed = digest.digest()
            for key in keys:
                writing.write(signature := key.sign(signed, padding.PKCS1v15(), utils.Prehashed(hashes.SHA256())))
                signed = hashlib.sha256(signature).digest()
            writing.flush()
            os.fsync(writing.fileno())
print(time.perf_counter() - started)
