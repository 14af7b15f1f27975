# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: forge-cells.py SEED MEMBER...
#
# Fill three groups of each member's ledger with claims on the first two blocks, such as a
# crash might leave and worse: they overlap, and some are torn, partly cleaned or lack a
# mirror. Each member has blocks of 64 KiB and a ledger in slot 0.
# It follows format.rst and shares no code with the module.

import os
import random
import struct
import sys

from forge_crc import checksum, raw_crc

BLOCK = 128
TABLE, LEDGER = 2048, 2176
FIRST_GROUP, GROUPS, GROUP_CELLS = 8, 3, 16
CLAIMED, SETTLED = 1, 2


def free_slots(file):
    table = os.pread(file, 4096, TABLE * 512)
    ledger = os.pread(file, FIRST_GROUP * 512, LEDGER * 512)
    segments = {struct.unpack_from("<I", ledger, group * 512 + nr * 28 + 20)[0]
                for group in range(FIRST_GROUP) for nr in range(GROUP_CELLS)}
    return [slot for slot in range(36) if slot not in segments and
            not struct.unpack_from("<Q", table, slot // 12 * 512 + slot % 12 * 40)[0]]


class Member:
    def __init__(self, path):
        self.file = os.open(path, os.O_RDWR)
        self.slots = free_slots(self.file)
        self.free = random.sample(range(GROUPS * GROUP_CELLS), GROUPS * GROUP_CELLS)
        self.groups = [bytearray(508) for _ in range(GROUPS)]

    def add(self, address, generation, data, crc):
        group, nr = divmod(self.free.pop(), GROUP_CELLS)
        slot, sectors = self.slots[group], len(data) // 512
        whole = (1 << sectors) - 1
        dirty = random.choice((whole, whole, whole, 0, random.randint(0, whole)))
        settled = random.choice((0, SETTLED))
        torn = dirty and not settled and random.random() < 0.2
        os.pwrite(self.file, b"?" + data[1:] if torn else data,
                  (LEDGER + slot * BLOCK + nr * 8) * 512)
        struct.pack_into("<QQIIBBBB", self.groups[group], nr * 28, address, generation, crc,
                         slot, sectors, 0, dirty, CLAIMED | settled)

    def finish(self):
        uuid = os.pread(self.file, 16, 48)
        for sector, records in enumerate(self.groups, LEDGER + FIRST_GROUP):
            crc = checksum(uuid + struct.pack("<Q", sector) + records)
            os.pwrite(self.file, records + crc, sector * 512)
        os.fsync(self.file)


def main(seed, *paths):
    random.seed(int(seed))
    members = [Member(path) for path in paths]
    for generation in range(1000, 1000 + GROUPS * GROUP_CELLS):
        sectors = random.randint(1, 8)
        address = random.randrange(2) * BLOCK + random.randrange(40, 80)
        data = b"".join(b"%255d %255d\n" % (generation, address + i) for i in range(sectors))
        crc = raw_crc(data)
        for member in random.sample(members, random.choice((1, 2, 2, 2))):
            member.add(address, generation, data, crc)
    for member in members:
        member.finish()


main(*sys.argv[1:])
