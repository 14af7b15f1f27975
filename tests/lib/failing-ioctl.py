#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Usage: failing-ioctl.py REQUEST COMMAND...

Run COMMAND under a seccomp filter that answers one ioctl with ENOMEM.
"""

import ctypes
import errno
import os
import struct
import sys

REQUESTS = {"DM_TABLE_STATUS": 0xC138FD0C, "BLKROGET": 0x125E, "BLKGETZONESZ": 0x80041284}
SYS_IOCTL = {"x86_64": 16, "aarch64": 29}[os.uname().machine]
LOAD, SKIP_UNLESS, RETURN = 0x20, 0x15, 0x06
CALL_OFFSET, REQUEST_OFFSET = 0, 24
ALLOW, FAIL = 0x7FFF0000, 0x50000 | errno.ENOMEM
PR_SET_SECCOMP, MODE_FILTER = 22, 2

steps = [
    (LOAD, 0, CALL_OFFSET),
    (SKIP_UNLESS, 3, SYS_IOCTL),
    (LOAD, 0, REQUEST_OFFSET),
    (SKIP_UNLESS, 1, REQUESTS[sys.argv[1]]),
    (RETURN, 0, FAIL),
    (RETURN, 0, ALLOW),
]
code = ctypes.create_string_buffer(
    b"".join(struct.pack("HBBI", action, 0, skip, value) for action, skip, value in steps))
program = struct.pack("HP", len(steps), ctypes.addressof(code))
if ctypes.CDLL(None).prctl(PR_SET_SECCOMP, ctypes.c_ulong(MODE_FILTER), program):
    sys.exit("cannot install the filter")
os.execvp(sys.argv[2], sys.argv[2:])
