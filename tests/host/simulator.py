# SPDX-License-Identifier: GPL-2.0-only
"""What the tests of aclb-sim share: building it, running it, and rows of a trace."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ACLB_BUILD", ROOT / "build")).resolve() / "userspace"
SIM = BUILD / "bin/aclb-sim"
BLOCK = 65536


def build():
    subprocess.run(["bash", "-c", '. tools/lib/host.sh && need_libraries && '
                    'make -s -j"$(nproc)" -C tools/sim O="$1"', "build", BUILD],
                   cwd=ROOT, check=True)


def row(seconds, block, kind="Read", size=BLOCK, host="box"):
    """One request, as MSR Cambridge has them."""
    ticks = 128166372000000000 + round(seconds * 1e7)
    return f"{ticks},{host},0,{kind},{int(block * BLOCK)},{size},1\n"


def refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


class Case(unittest.TestCase):
    setUpClass = staticmethod(build)

    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.directory = Path(directory.name)
        self.page = self.directory / "page.html"

    def sim(self, trace, *arguments, status=0, stdout=subprocess.PIPE):
        process = subprocess.run([SIM, *arguments], input=trace, stdout=stdout, encoding="utf-8",
                                 stderr=subprocess.PIPE, cwd=self.directory, timeout=10)
        self.assertEqual(process.returncode, status, process.stderr)
        return process

    def report(self, trace, *arguments):
        output = self.sim(trace, "--json", *arguments, "-").stdout
        return json.loads(output, parse_constant=refuse_constant)

    def run_of(self, trace, *arguments):
        return self.report(trace, *arguments)["runs"][0]

    def assert_near(self, value, expected, share=0.01):
        self.assertAlmostEqual(value, expected, delta=expected * share)
