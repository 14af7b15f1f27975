# SPDX-License-Identifier: GPL-2.0-only
#
# CRC32C, for forge.py and forge-cells.py.


def remainder(crc):
    for _ in range(8):
        crc = crc >> 1 ^ 0x82f63b78 * (crc & 1)
    return crc


REMAINDERS = [remainder(byte) for byte in range(256)]


def raw_crc(data):
    """Not inverted at the end, as a cell's record has it."""
    crc = 0xffffffff
    for byte in data:
        crc = crc >> 8 ^ REMAINDERS[crc & 255 ^ byte]
    return crc


def checksum(data):
    return (raw_crc(data) ^ 0xffffffff).to_bytes(4, "little")
