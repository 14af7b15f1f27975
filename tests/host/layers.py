#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the lint of layers refuses upward includes, cycles and unknown folders

import subprocess
import tempfile
import unittest
from pathlib import Path

LAYERS = Path(__file__).resolve().parents[2] / "tools/lint/layers"

# Each file, and what it includes.
SOUND = {
    "dm-aclb/base/portable.h": [],
    "dm-aclb/format/super.h": ["../base/portable.h"],
    "dm-aclb/cache/index.h": ["format/super.h"],
    "dm-aclb/cache/block.h": ["index.h"],
    "dm-aclb/io/read.h": ["cache/block.h"],
    "userspace/lib/util/cli.h": ["base/portable.h"],
    "userspace/aclb/host/probe.h": ["format/super.h", "lib/util/cli.h"],
    "userspace/tune/main.c": ["lib/util/cli.h"],
}


class Layers(unittest.TestCase):
    def check(self, changes):
        with tempfile.TemporaryDirectory() as root:
            for name, headers in (SOUND | changes).items():
                file = Path(root, name)
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_text("".join(f'#include "{header}"\n' for header in headers))
            done = subprocess.run([LAYERS, root], capture_output=True, text=True)
        return done.returncode, done.stderr

    def assert_refused(self, file, header, complaint):
        status, text = self.check({file: [header]})
        self.assertEqual(status, 1)
        self.assertIn(complaint, text)
        self.assertEqual(len(text.splitlines()), 1, text)

    def test_sound_tree(self):
        self.assertEqual(self.check({}), (0, ""))

    def test_upward(self):
        for header in "io/read.h", "../io/read.h":
            self.assert_refused("dm-aclb/cache/block.c", header,
                                "block.c:1: dm-aclb/io/read.h is not below dm-aclb/cache/")
        self.assert_refused("userspace/lib/util/cli.c", "aclb/host/probe.h", "is not below")

    def test_sideways(self):
        self.assert_refused("userspace/tune/main.c", "aclb/host/probe.h", "is not below")
        self.assert_refused("userspace/tune/main.c", "cache/block.h", "is not below")
        self.assert_refused("dm-aclb/io/read.c", "lib/util/cli.h", "is not below")

    def test_cycle(self):
        self.assert_refused("dm-aclb/cache/index.h", "block.h", "a cycle of includes")

    def test_unknown_folder(self):
        for file in "dm-aclb/misc/a.c", "dm-aclb/a.c", "userspace/aclb/a.c":
            self.assert_refused(file, "base/portable.h", "is no layer")

    def test_missing_header(self):
        self.assert_refused("dm-aclb/io/read.c", "block.h", "there is no block.h")


if __name__ == "__main__":
    unittest.main()
