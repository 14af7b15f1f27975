#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""The demo's trace converter reads a trace however it was saved, and names damage."""

import gzip
import subprocess
import tempfile
import unittest
from pathlib import Path

CONVERTER = Path(__file__).resolve().parents[2] / "tools/demo/msr-to-iolog"

HEADER = "Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime\n"
ROWS = ("130000000000000000,box,0,Write,1048576,4096,90\n"
        "130000000000000500,box,0,Read,65024,1024,80\n"
        "130000000010000000,box,0,Read,5000000000000,512,70\n")
IOLOG = ("fio version 3 iolog\n0 dev add\n0 dev open\n"
         "1 dev write 1048576 4096\n51 dev read 65024 1024\n"
         "1000001 dev read 5000000000000 512\n1000001 dev close\n")


def convert(trace):
    """Return the finished process, and the iolog if there is one."""
    with tempfile.TemporaryDirectory() as directory:
        source, log = Path(directory, "trace"), Path(directory, "log")
        source.write_bytes(trace.encode() if isinstance(trace, str) else trace)
        process = subprocess.run([CONVERTER, source, "dev", log], capture_output=True, text=True)
        return process, log.read_text() if log.exists() else None


def facts(trace):
    return dict(line.split("=") for line in convert(trace)[0].stdout.split())


class Converter(unittest.TestCase):
    def test_every_spelling_gives_the_same_log(self):
        for name, trace in {
            "plain": ROWS,
            "no final newline": ROWS.rstrip(),
            "UTF-8 mark": ROWS.encode("utf-8-sig"),
            "UTF-16": (HEADER + ROWS).encode("utf-16"),
            "UTF-16 without a mark": ROWS.encode("utf-16-be"),
            "code page": ROWS.replace("box", "b\xf6x").encode("cp1252"),
            "gzip": gzip.compress(ROWS.encode()),
            "CRLF": ROWS.replace("\n", "\r\n"),
            "title and header": "Monday's trace\n\n" + HEADER + ROWS,
            "blank rows": ROWS.replace("\n", "\n\n,,,,,,\n"),
            "semicolons": ROWS.replace(",", ";"),
            "tabs": ROWS.replace(",", " \t"),
            "spaces": ROWS.replace(",", "  "),
            "upper case": (HEADER + ROWS).upper(),
            "out of order": "".join(reversed(ROWS.splitlines(True))),
            "other columns": "size,offset,type,time\n4096,1048576,W,0\n1024,65024,R,500\n"
                             "512,5000000000000,R,10000000\n",
        }.items():
            with self.subTest(name):
                process, log = convert(trace)
                self.assertEqual(log, IOLOG, process.stderr)

    def test_damage_is_refused_with_line_and_cause(self):
        for trace, message in [
            (ROWS.replace("65024", "6.5E+04"), "line 2: offset '6.5E+04' has an exponent"),
            (ROWS.replace("130000000000000000", "#VALUE!"), "line 1: timestamp '#VALUE!'"),
            (ROWS.replace("65024", "-512"), "line 2: offset '-512' is not a whole number"),
            (ROWS.replace("65024", "127"), "line 2: offset 127 is not a multiple of 512"),
            (ROWS.replace(",1024,", ",0,"), "line 2: size is 0"),
            (ROWS.replace(",1024,", f",{1 << 40},"), "line 2: size 1099511627776 is above"),
            (ROWS.replace("Write", "Wrote"), "line 1: type 'Wrote'"),
            (ROWS.replace("0,Read", "1,Read"), "line 2: volume 'box_1' follows 'box_0'"),
            (HEADER + "\n" + ROWS[:-6], "line 5: expected 7 fields"),
            (HEADER, "it holds no requests"),
            (b"\x7fELF\x02\x01\x01\0\0\0", "line 1: "),
            (gzip.compress(ROWS.encode())[:-20], "ended before"),
        ]:
            with self.subTest(message):
                process, log = convert(trace)
                self.assertEqual((process.returncode, log), (1, None))
                self.assertIn(message, process.stderr)
                self.assertNotIn("Traceback", process.stderr)

    def test_sizes_and_time_follow_the_trace(self):
        # A request a second for 1,000 s, each across two cache blocks of its own.
        trace = "".join(f"{i * 10**7},Read,{i * 131072 + 65024},1024\n" for i in range(1001))
        found = facts(trace)
        self.assertEqual([found[key] for key in ("footprint_mib", "origin_mib", "compression")],
                         ["126", "126", "100"])

    def test_a_long_trace_is_cut_and_says_so(self):
        found = facts("0,Read,0,512\n" * 100_001)
        self.assertEqual((found["requests"], found["truncated"]), ("100000", "1"))


if __name__ == "__main__":
    unittest.main()
