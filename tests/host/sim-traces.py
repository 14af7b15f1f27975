#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb-sim reads every trace format however it was saved, and names damage

import gzip
import os
import random
import subprocess
import tempfile
import unittest
from collections import namedtuple
from decimal import Decimal
from itertools import product
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ACLB_BUILD", ROOT / "build")).resolve() / "userspace"
SIM = BUILD / "bin/aclb-sim"

Request = namedtuple("Request", "us write offset size")
Result = namedtuple("Result", "status requests facts errors")
UNIX_S = 1_600_000_000
TICKS = 130_000_000_000_000_000


def make_requests(count, gap_us=2500):
    rng = random.Random(count)
    return [Request(i * gap_us, rng.random() < 0.4, rng.randrange(1 << 31) * 512,
                    rng.randrange(1, 200) * 512) for i in range(count)]


def word(r):
    return "write" if r.write else "read"


def event(r, action):
    return ["8,16", 1, 7, f"{r.us / 1e6:.9f}", 42, action, "WS" if r.write else "RA",
            r.offset // 512, "+", r.size // 512, "[db]"]


# Name: separator, first line, and the fields of a request.
FORMATS = {
    "msr": (",", "Timestamp Hostname DiskNumber Type Offset Size ResponseTime", lambda r: [
        TICKS + r.us * 10, "box", 0, word(r).title(), r.offset, r.size, 90]),
    "msr 4": ("\t", "Timestamp Type Offset Size", lambda r: [
        TICKS + r.us * 10, word(r).title(), r.offset, r.size]),
    "alibaba": (",", "device_id opcode offset length timestamp", lambda r: [
        3, "RW"[r.write], r.offset, r.size, UNIX_S * 10**6 + r.us]),
    "tencent": (",", "Timestamp Offset Size IOType VolumeID", lambda r: [
        UNIX_S + r.us // 10**6, r.offset // 512, r.size // 512, int(r.write), 12]),
    "spc": (",", "ASU LBA Size Opcode Timestamp", lambda r: [
        0, r.offset // 512, r.size, "rw"[r.write], f"{r.us / 1e6:.6f}"]),
    "cloudphysics": (",", "version time op size lbn", lambda r: [
        1, 7 * 10**12 + r.us, "2a" if r.write else "28", r.size, r.offset // 512]),
    "blkreplay": (" ; ", "start sector length op replay_delay=0 replay_duration=0", lambda r: [
        f"{r.us / 1e6:.9f}", r.offset // 512, r.size // 512, "RW"[r.write], "0.0", "0.0"]),
    "disksim": (" ", "time devno blkno bcount flags", lambda r: [
        f"{r.us / 1e3:.3f}", 2, r.offset // 512, r.size // 512, int(not r.write)]),
    "blkparse": (" ", "Input file sdb.blktrace.0 added", lambda r: event(r, "D")),
    "fio": (" ", "fio version 3 iolog", lambda r: [r.us, "/dev/x", word(r), r.offset, r.size]),
}
# Two whole seconds at an even pace, which is what Tencent's times are spread to.
REQUESTS = make_requests(800)


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def text(name, requests=REQUESTS, separator=None):
    return lines(map(FORMATS[name][2], requests), separator or FORMATS[name][0])


def load(*traces, flags=(), pipe=False):
    data = [trace.encode() if isinstance(trace, str) else trace for trace in traces]
    with tempfile.TemporaryDirectory() as directory:
        for i, content in enumerate(data):
            Path(directory, f"t{i}").write_bytes(content)
        paths = ["-"] if pipe else [f"t{i}" for i in range(len(data))]
        process = subprocess.run([SIM, "--write-iolog", "log", *flags, *paths], cwd=directory,
                                 input=data[0] if pipe else b"", capture_output=True)
        log = Path(directory, "log")
        rows = [row.split() for row in log.read_text().splitlines()[3:-1]] if log.exists() else []
    requests = [Request(int(r[0]) - 1, r[2] == "write", int(r[3]), int(r[4])) for r in rows]
    facts = dict(line.split("=") for line in process.stdout.decode().splitlines())
    return Result(process.returncode, requests, facts, process.stderr.decode())


def spellings(name):
    separator, header, fields = FORMATS[name]
    clean = text(name)
    header = lines([header.split()], separator)
    swapped = [REQUESTS[i ^ 3] for i in range(len(REQUESTS))]
    return {
        "clean": clean,
        "gzip in two parts": b"".join(gzip.compress(s.encode()) for s in (clean[:99], clean[99:])),
        **{code: (header + clean).encode(code)
           for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
        "CRLF": clean.replace("\n", "\r\n"),
        "CR": clean.replace("\n", "\r"),
        **{repr(other): text(name, separator=other) for other in (",", ";", "\t", "  ", ", ")},
        "quoted": lines(([f'"{field}"' for field in fields(r)] for r in REQUESTS), ","),
        "trailing separators": text(name, separator=";").replace("\n", ";;\n"),
        "upper case": (header + clean).upper(),
        "lower case": (header + clean).lower(),
        "title": "Trace of 2020-09-13, disk 2\nBy: me\n\n" + header + clean,
        "blank rows": clean.replace("\n", "\n\n,,,\n# a remark\n"),
        "no final newline": clean.rstrip(),
        # Within one second, Tencent's rows have nothing to be sorted by.
        "unordered": text(name, REQUESTS[400:] + REQUESTS[:400] if name == "tencent" else swapped),
    }


class Traces(unittest.TestCase):
    def expect(self, result, requests, **facts):
        self.assertEqual((result.status, len(result.requests)), (0, len(requests)), result.errors)
        for found, wanted in zip(result.requests, requests):
            self.assertEqual(found, wanted)
        self.assertEqual({key: result.facts[key] for key in facts},
                         {key: str(value) for key, value in facts.items()})

    def refused(self, result, *phrases):
        self.assertEqual((result.status, result.requests), (1, []), result.errors)
        for phrase in phrases:
            self.assertIn(phrase, result.errors)

    def test_every_format_in_every_spelling(self):
        for name in FORMATS:
            for spelling, trace in spellings(name).items():
                with self.subTest(name=name, spelling=spelling):
                    self.expect(load(trace, pipe="gzip" in spelling), REQUESTS,
                                format=name.split()[0], retimed=0)

    def test_a_file_of_many_buffers(self):
        requests = make_requests(20_000)
        trace = text("msr", requests).replace("\n", "\r\n")
        self.expect(load(gzip.compress(trace.encode("utf-16"), 1), pipe=True), requests)
        self.refused(load(trace + "x\r\n"), "t0:20001: ")

    def test_a_header_gives_the_order_of_columns(self):
        rows = [[r.size, r.offset, word(r), TICKS + r.us * 10] for r in REQUESTS]
        self.expect(load("size,offset,type,time\n" + lines(rows, ",")), REQUESTS)

    def test_a_damaged_row_is_named_even_if_it_is_the_first(self):
        for name, (separator, _, fields) in FORMATS.items():
            marked = fields(Request(0, False, 777 * 512, 99 * 512))
            for damage, old, new in [("exponent", 777, "1.82083E+11"), ("too large", 777, 1 << 70),
                                     ("8 PiB", 777, 1 << 60), ("negative", 99, -512),
                                     ("256 MiB", 99, 1 << 40), ("fields", 99, None)]:
                row = [new if field in (old, old * 512) else field for field in marked]
                row = lines([row if new else row[:3]], separator)
                with self.subTest(name=name, damage=damage):
                    self.refused(load(row + text(name)), "t0:1: ", damage, "--skip-damaged")
                    self.expect(load(row + text(name) + row, flags=["--skip-damaged"]), REQUESTS,
                                damaged=2)
        self.refused(load(text("msr 4")[:-2]), "t0:800: ", "cut short")

    def test_a_damaged_time_does_not_change_the_format(self):
        for name, time in [("msr 4", str(TICKS)), ("spc", "0.000000")]:
            self.refused(load(text(name).replace(time, "NaN", 1)), "t0:1: time 'NaN'")

    def test_a_damaged_column_does_not_change_the_format(self):
        for requests in (REQUESTS, [r._replace(size=4096) for r in REQUESTS]):
            for name, (separator, _, fields) in FORMATS.items():
                for column, step in product(range(len(fields(requests[0]))), (1, 2)):
                    rows = [fields(r) for r in requests]
                    for row in rows[::step]:
                        row[column] = f"{row[column]}?"
                    result = load(lines(rows, separator), flags=["--time-unit", "us"])
                    others = {other.split()[0] for other in FORMATS} - {name.split()[0]}
                    with self.subTest(name=name, column=column, step=step):
                        self.assertNotIn(result.facts.get("format"), others)
                        self.assertEqual([o for o in others if o in result.errors], [])

    def test_times_may_have_exponents_that_hide_no_digits(self):
        for spell in (lambda us: f"{us}E-06", lambda us: f"{us / 1e6:.6E}",
                      lambda us: f"{us / 1e6:.6e}" if us else "0E-06"):
            slow = make_requests(800, gap_us=250_000)
            rows = [FORMATS["spc"][2](r)[:4] + [spell(r.us)] for r in slow]
            self.expect(load(lines(rows, ",")), slow, format="spc")
        self.refused(load(text("spc") + "0,8,512,r,1.25E+03\n"), "t0:801: ", "exponent")

    def test_so_may_whole_numbers(self):
        def spell(field):
            return f"{Decimal(field):E}" if isinstance(field, int) else field

        for name in ("msr", "alibaba", "tencent", "spc", "cloudphysics"):
            rows = (map(spell, FORMATS[name][2](r)) for r in REQUESTS)
            with self.subTest(name):
                self.expect(load(lines(rows, ",")), REQUESTS, format=name)
        self.refused(load(text("spc") + "0,1.2345E+02,512,r,2.0\n"), "t0:801: offset")

    def test_a_spreadsheets_damage_to_every_row_is_named(self):
        for mark in (",", ".", "'", "\u00a0", "\u202f"):
            for name in ("msr", "spc"):
                rows = ([f'"{field:,}"'.replace(",", mark) if isinstance(field, int) else field
                         for field in FORMATS[name][2](r)] for r in REQUESTS)
                with self.subTest(name=name, mark=mark):
                    self.refused(load(lines(rows, ";")), "t0:1: ", "thousands")
        rows = [FORMATS["spc"][2](r)[:4] + [""] for r in REQUESTS]
        self.refused(load(lines(rows, ",")), "t0:1: field 5 is empty")

    def test_sizes_tell_spc_from_blkreplay_when_all_have_points(self):
        rows = ([f"{field}.0" if isinstance(field, int) else field
                 for field in FORMATS["spc"][2](r)] for r in REQUESTS)
        self.expect(load(lines(rows, ",")), REQUESTS, format="spc")
        large = [r._replace(size=1 << 20) for r in REQUESTS]
        self.expect(load(text("blkreplay", large)), large, format="blkreplay")

    def test_spc_with_whole_times_is_still_spc(self):
        rows = [FORMATS["spc"][2](r)[:4] + [r.us] for r in REQUESTS]
        self.refused(load(lines(rows, ",")), "spc times", "--time-unit")
        self.expect(load(lines(rows, ","), flags=["--time-unit", "us"]), REQUESTS, format="spc")

    def test_files_that_are_no_traces(self):
        packed = gzip.compress(text("msr").encode())
        for content, phrase in [("", "empty"), (packed[:-9], "truncated"),
                                (packed[:-8] + bytes(8), "damaged"),
                                (b"\x07tae" + bytes(44), "run blkparse"),
                                (random.Random(1).randbytes(999), "binary"),
                                ("Some words\n", "no requests"), ("1 2 3\n", "--format"),
                                ("device,op,offset,size\n1,R,0,512\n", "no column for the time"),
                                (text("msr") + "1" * 300_000, "t0:801: the line is longer")]:
            with self.subTest(phrase):
                self.refused(load(content), phrase)
        self.refused(load(text("msr"), flags=["."]), "directory")
        self.assertIn("overwritten", load(text("msr"), flags=["--write-iolog", "t0"]).errors)

    def test_units_in_doubt_name_their_flag(self):
        for flag, unit, fields in [
            ("--time-unit", "ns", lambda r: [r.us * 1000, 0, r.offset // 512, r.size // 512]),
            ("--offset-unit", "bytes", lambda r: [r.us / 1e3, 0, r.offset, r.size // 512]),
            ("--size-unit", "bytes", lambda r: [r.us / 1e3, 0, r.offset // 512, r.size]),
        ]:
            trace = lines(fields(r) + [int(not r.write)] for r in REQUESTS)
            self.refused(load(trace), flag)
            self.expect(load(trace, flags=[flag, unit]), REQUESTS)
        self.assertIn("--time-unit", load(text("disksim")).errors)
        coarse = [r._replace(us=r.us // 10**6) for r in REQUESTS]
        self.refused(load(text("cloudphysics", coarse)), "--time-unit")

    def test_bytes_round_outwards(self):
        result = load(text("alibaba", [Request(0, False, 511, 2), Request(5, True, 9, 0)]))
        self.expect(result, [Request(0, False, 0, 1024)], ignored=1)

    def test_blkparse_prefers_q_events(self):
        rows = [event(REQUESTS[9], "D")] + [event(r, a) for r in REQUESTS for a in "QGDC"]
        trace = lines(rows) + ("8,16 1 7 2.0 42 Q FWS [db]\n8,16 1 7 2.0 42 Q DS 8 + 8 [db]\n"
                               "8,16 1 0 2.0 0 m N cfq idle\nCPU0 (8,16):\n Read depth: 7\n")
        self.expect(load(trace), REQUESTS, ignored=2)

    def test_fio_version_2(self):
        start = "fio version 2 iolog\n/dev/x add\n/dev/x open\n/dev/x trim 0 512\n"
        trace = start + lines(["/dev/x", word(r), r.offset, r.size] for r in REQUESTS)
        self.expect(load(trace), [r._replace(us=i * 1000) for i, r in enumerate(REQUESTS)],
                    ignored=1)
        self.expect(load(trace.replace("\n", "\n/dev/x wait 2500 0\n")), REQUESTS)

    def test_a_wrong_time_neither_loses_nor_stretches(self):
        good = [r._replace(us=r.us + 10**13) for r in REQUESTS]
        for at in (0, 1, 400, 799):
            for us in (0, 10**15, 10**25):
                result = load(text("spc", good[:at] + [good[at]._replace(us=us)] + good[at + 1:]))
                with self.subTest(at=at, us=us):
                    self.assertEqual([r[1:] for r in result.requests], [r[1:] for r in good])
                    self.assertAlmostEqual(result.requests[-1].us, REQUESTS[-1].us, delta=2500)
                    self.assertIn(f"t0:{at + 1}: ", result.errors)

    def test_a_pause_stays_and_a_restart_goes_on(self):
        paused = REQUESTS[:400] + [r._replace(us=r.us + 10**11) for r in REQUESTS[400:]]
        self.expect(load(text("spc", paused)), paused, retimed=0)
        long = make_requests(6000)
        self.expect(load(text("spc", long) * 2),
                    long + [r._replace(us=r.us + long[-1].us) for r in long], retimed=1)

    def test_files_merge_by_time_and_volumes_stay_apart(self):
        first = [Request(0, False, 0, 512), Request(30, True, 512, 512)]
        later = [Request(10, True, 0, 1024), Request(20, False, 4096, 512)]
        moved = [r._replace(offset=r.offset + (64 << 20)) for r in later]
        self.expect(load(text("msr", first), text("msr", later)), sorted(first + moved),
                    volume=f"box_0-2 at {64 << 20}")
        self.expect(load(text("msr", first), text("alibaba", later)),
                    sorted(first + [r._replace(us=r.us - 10) for r in moved]))
        self.expect(load(text("msr", first) + text("msr", later).replace("box", "web")),
                    sorted(first + moved), origin_mib=65)

    def test_repeats_are_dropped_only_on_request(self):
        kept = [Request(0, False, 0, 512), Request(1, True, 0, 512), Request(2, False, 0, 1024),
                Request(3000, False, 0, 512)]
        every = sorted(kept + [Request(999, False, 0, 512)])
        self.expect(load(text("msr", every)), every)
        self.expect(load(text("msr", every), flags=["--drop-repeats"]), kept, repeats=1)

    def test_the_demo_can_cut_and_hasten_a_trace(self):
        slow = make_requests(1200, gap_us=10**6)
        flags = ["--iolog-requests", "1001", "--iolog-rate", "2000"]
        self.expect(load(text("msr", slow), flags=flags),
                    [r._replace(us=r.us // 100) for r in slow[:1001]], truncated=1, compression=100)
        large = [r._replace(size=1 << 19) for r in slow[:9]]
        self.expect(load(text("msr", large), flags=["--iolog-mib", "2"]), large[:4], truncated=1)


if __name__ == "__main__":
    subprocess.run(["bash", "-c", '. tools/lib/host.sh && need_libraries && '
                    'make -s -j"$(nproc)" -C tools/sim O="$1"', "build", BUILD],
                   cwd=ROOT, check=True)
    unittest.main()
