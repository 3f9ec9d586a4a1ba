"""ARIA decryption, by RFC 5794. ``cryptography`` has no ARIA, nor has the Windows build of ``python-mbedtls``.

It is neither fast nor constant in time, and is only for opening a key file on its owner's computer.
"""

from collections.abc import Sequence
from functools import cache, reduce
from operator import xor

_BLOCK_BYTES, _BLOCK_BITS = 16, 128
_CONSTANTS = (
    0x517CC1B727220A94FE13ABE8FA9A6EE0,
    0x6DB14ACC9E21C820FF28B1D5EF5DE2B0,
    0xDB92371D2126E9700324977504E8C90E,
)
# To the right, for each four round keys in turn.
_ROTATIONS = (19, 31, -61, -31, -19)
# For each byte that the diffusion layer gives, the places of the seven that are added to make it.
_MIXED = "34689de 25789cf 146abcf 057abde 0258bef 1349aef 0279acd 1368bcd 0147adf 0156bce 23568df 23479ce 12679bc 03678ad 03459be 12458af"
_DIFFUSION = [[int(place, 16) for place in places] for places in _MIXED.split()]


def decrypt_cbc(key: bytes, iv: bytes, data: bytes) -> bytes:
    """``data`` is whole blocks, and ``key`` has 16, 24 or 32 bytes. Any padding is left in place."""
    first, *between, last = reversed(_encryption_keys(key))
    *round_keys, next_to_last = first, *map(_diffuse, between)
    plain, before = bytearray(), int.from_bytes(iv)
    for start in range(0, len(data), _BLOCK_BYTES):
        state = block = int.from_bytes(data[start : start + _BLOCK_BYTES])
        for number, round_key in enumerate(round_keys, 1):
            state = _diffuse(_substitute(state ^ round_key, number))
        plain += (_substitute(state ^ next_to_last, len(round_keys) + 1) ^ last ^ before).to_bytes(_BLOCK_BYTES)
        before = block
    return bytes(plain)


def _encryption_keys(key: bytes) -> list[int]:
    size = (16, 24, 32).index(len(key))
    words = [int.from_bytes(key[16:].ljust(16, b"\0")), int.from_bytes(key[:16])]
    for number in (1, 2, 3):
        constant = _CONSTANTS[(size + number - 1) % 3]
        words.append(_diffuse(_substitute(words[-1] ^ constant, number)) ^ words[-2])
    del words[0]
    return [words[n % 4] ^ _rotated(words[(n + 1) % 4], _ROTATIONS[n // 4]) for n in range(13 + 2 * size)]


def _rotated(word: int, bits: int) -> int:
    bits %= _BLOCK_BITS
    return (word >> bits | word << _BLOCK_BITS - bits) % (1 << _BLOCK_BITS)


def _diffuse(word: int) -> int:
    given = word.to_bytes(_BLOCK_BYTES)
    return int.from_bytes([reduce(xor, (given[place] for place in places)) for places in _DIFFUSION])


def _substitute(word: int, round_number: int) -> int:
    boxes, shift = _boxes(), 0 if round_number % 2 else 2
    return int.from_bytes([boxes[(place + shift) % 4][byte] for place, byte in enumerate(word.to_bytes(_BLOCK_BYTES))])


@cache
def _boxes() -> list[list[int]]:
    """Two affine maps of a power in AES's field, of which the first is AES's own box, and then their inverses."""
    powers = [1]  # of 3, which generates the field
    while len(powers) < 255:
        powers.append(powers[-1] ^ powers[-1] << 1 ^ (0x11B if powers[-1] & 0x80 else 0))

    def box(exponent: int, columns: Sequence[int], constant: int) -> list[int]:
        raised = [0, *(powers[powers.index(byte) * exponent % 255] for byte in range(1, 256))]
        return [reduce(xor, (columns[bit] for bit in range(8) if byte >> bit & 1), constant) for byte in raised]

    both = [box(254, bytes.fromhex("1f3e7cf8f1e3c78f"), 0x63), box(247, bytes.fromhex("acc512cf5b5f85ee"), 0xE2)]
    return [*both, *([each.index(byte) for byte in range(256)] for each in both)]
