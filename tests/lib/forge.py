# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: forge.py MEMBER FIELD VALUE
#
# Set a field of both superblocks, the block number of record N ("record.N", for
# 64 KiB blocks) or the first table sector's "generation" or "settled" bits; or give record 0
# to another "slot". The checksums are made right. It follows format.rst and shares no code
# with the module.

import os
import sys

from forge_crc import checksum

FIELDS = {"version": (8, 4), "incompatible": (24, 8), "block_sectors": (72, 4),
          "slots": (80, 4), "flags": (512, 4), "members": (552, 4), "name": (568, 8)}
SUPERBLOCKS = (0, 512 << 10)
TABLE = 1 << 20
RECORD_BYTES = 40


def forge_superblock(member, place, field, value):
    offset, size = FIELDS[field]
    data = bytearray(os.pread(member, 128 << 10, place))
    end = 4096 + int.from_bytes(data[84:88], "little")
    data[offset:offset + size] = value.to_bytes(size, "little")
    data[88:92] = checksum(data[512:end])
    data[508:512] = checksum(data[:508])
    os.pwrite(member, data[:4096], place)


def patch_table(member, sector, offset, content):
    data = bytearray(os.pread(member, 512, TABLE + sector * 512))
    data[offset:offset + len(content)] = content
    data[508:] = checksum(os.pread(member, 16, 48) + sector.to_bytes(4, "little") + data[:508])
    os.pwrite(member, data, TABLE + sector * 512)


def forge_table(member, offset, value):
    patch_table(member, 0, offset, value.to_bytes(8, "little"))


def main(path, field, value):
    member = os.open(path, os.O_RDWR | os.O_SYNC)
    if field.startswith("record."):
        forge_table(member, int(field.split(".")[1]) * RECORD_BYTES, 1 << 63 | int(value, 0))
    elif field == "generation":
        forge_table(member, 496, int(value, 0))
    elif field == "settled":
        patch_table(member, 0, 504, int(value, 0).to_bytes(4, "little"))
    elif field == "slot":
        sector, record = divmod(int(value, 0), 496 // RECORD_BYTES)
        patch_table(member, sector, record * RECORD_BYTES, os.pread(member, RECORD_BYTES, TABLE))
        patch_table(member, 0, 0, bytes(RECORD_BYTES))
    else:
        for place in SUPERBLOCKS:
            forge_superblock(member, place, field, int(value, 0))


main(*sys.argv[1:])
