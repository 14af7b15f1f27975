#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""aclb-sim's reports give the known answers for made-up traces, and its mistakes are named."""

import json
import os
import random
import re
import statistics
import unittest
from html.parser import HTMLParser

from simulator import BLOCK, Case, row

# It admits every block and fetches none ahead, so its hits can be counted by hand.
PLAIN = ("--policy", "lru")

# One key of a SPEC is enough, and the others have their defaults.
FIXED = ("--ssd", "at-once=4", "--origin", "at-once=4")


def passes(blocks, count, host="box"):
    """Read blocks that are far apart in a loop, slowly enough that nothing queues."""
    return "".join(row(i / 10, i % blocks * 1000, host=host) for i in range(blocks * count))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.texts.append(data)


class Figures(Case):
    def test_hits_whole_by_block_and_by_stream(self):
        trace = (row(0, 0) + row(1, 0) + row(2, 0, size=2 * BLOCK) + row(3, 0, "Write") +
                 row(4, 0, host="other"))
        report = self.report(trace, *PLAIN)
        run = report["runs"][0]
        self.assertEqual((report["requests"], report["read_hit_ratio"]), (5, 1 / 4))
        self.assertEqual((run["block_read_hit_ratio"], run["write_hit_ratio"]), (2 / 5, 1))
        self.assertEqual([(each["reads"], each["read_hits"], each["write_hit_ratio"])
                          for each in run["streams"]], [(3, 1, 1), (1, 0, None)])

    def test_no_reads(self):
        report = self.report(row(0, 0, "Write"), "--html", self.page)
        run = report["runs"][0]
        self.assertEqual(report["read_hit_ratio"], 0)
        self.assertEqual({run["read_hit_ratio"], run["read_latency_us"]["p50"],
                          run["median_load_variance"]}, {None})
        self.assertNotRegex(self.page.read_text(), r"nan|inf\b")

    def test_latency_load_and_lifetime(self):
        run = self.run_of(passes(20, 20), *PLAIN, "--members", "1",
                          "--ssd", "latency=1ms,bandwidth=65.536MB/s,at-once=2,endurance=5TB",
                          "--origin", "latency=20ms,bandwidth=6.5536MB/s")
        for key, us in {"p50": 2000, "p90": 2000, "p99": 30000, "mean": 3400}.items():
            self.assert_near(run["read_latency_us"][key], us)
        origin, member = run["origin"], run["members"][0]
        self.assertEqual((origin["reads"], origin["read_bytes"]), (20, 20 * BLOCK))
        self.assert_near(origin["busy_seconds"], 20 * 0.03)
        self.assert_near(member["utilisation"], 400 * 0.002 / 2 / 39.9)
        self.assert_near(member["lifetime_seconds"], 39.9 * 5e12 / member["wear_bytes"])

    def test_load_variance_is_the_median_over_intervals_with_reads(self):
        """One block is on one member.  Neither its writes nor a long silence must count."""
        counts = {10: 1, 11: 20, 500: 3, 90000: 8}
        trace = row(0, 0) + row(5, 0, "Write") + "".join(
            row(second + 0.1 + i / 100, 0) for second, n in counts.items() for i in range(n))
        load = (100e-6 + BLOCK / 500e6) / 4
        run = self.run_of(trace, *PLAIN, *FIXED)
        self.assertEqual(run["load_intervals"], 4)
        self.assert_near(run["median_load_variance"], statistics.median(
            statistics.pvariance([n * load, 0, 0, 0]) for n in counts.values()))
        run = self.run_of(trace, *PLAIN, *FIXED, "--interval", "100s")
        self.assert_near(run["median_load_variance"],
                         statistics.pvariance([8 * load / 100, 0, 0, 0]))

    def test_regimes_by_stream(self):
        rows = [row(i / 500, i % 50, size=4096, host="steady") for i in range(5000)]
        rows += [row(second + i / 5000, i % 50, size=4096, host="bursty")
                 for second in range(10) for i in range(300)]
        run = self.run_of("".join(sorted(rows)))
        seconds = {each["name"][:6]: each["regime_seconds"] for each in run["streams"]}
        self.assertGreater(seconds["steady"]["calm"], 8)
        self.assertGreater(seconds["bursty"]["strong"], 5)
        self.assert_near(run["regime_seconds"]["strong"],
                         seconds["steady"]["strong"] + seconds["bursty"]["strong"])


class Devices(Case):
    @staticmethod
    def scattered(count, gap, blocks=1 << 20, kind="Read", size=4096):
        rng = random.Random(1)
        return "".join(row(i * gap, rng.randrange(blocks), kind, size)
                       for i in range(count))

    def bare_disk(self, trace):
        return self.run_of(trace, "--set", "mode=passthrough")["origin"]

    @staticmethod
    def amplification(run):
        return (sum(each["flash_bytes"] for each in run["members"]) /
                sum(each["written_bytes"] for each in run["members"]))

    def test_the_stroke_is_what_the_trace_covers(self):
        for blocks in 1 << 14, 1 << 26:
            disk = self.bare_disk(self.scattered(2000, 0.1, blocks))
            self.assertEqual(disk["model"], "disk")
            self.assert_near(disk["busy_seconds"], 2000 / 81, 0.04)

    def test_the_disk_gains_from_sequence_and_from_a_queue(self):
        disk = self.bare_disk("".join(row(i / 10, i) for i in range(2000)))
        self.assert_near(disk["busy_seconds"], 2000 * BLOCK / 150e6)
        disk = self.bare_disk(self.scattered(2000, 1e-4))
        self.assert_near(disk["busy_seconds"], 2000 / 143, 0.05)
        self.assert_near(disk["utilisation"], 1)

    def test_a_fill_is_stored_after_it_is_read(self):
        """The second read comes while the block is being stored, and waits for that."""
        run = self.run_of(row(0, 0) + row(0.015, 0), *PLAIN,
                          "--origin", "latency=10ms,bandwidth=1000GB/s",
                          "--ssd", "latency=20ms,bandwidth=1000GB/s")
        self.assertEqual(run["read_hits_waiting"], 1)
        self.assert_near(run["read_latency_us"]["max"], 15000 + 20000)

    def test_a_used_ssd_collects_garbage_whether_it_is_sampled_or_not(self):
        def overwritten(mib):
            slots, rng = range(mib * 4), random.Random(1)
            trace = "".join(row(i, 4 * slot, "Write", 4 * BLOCK) for i, slot in
                            enumerate([*slots, *rng.choices(slots, k=len(slots))]))
            return self.amplification(self.run_of(trace, "--members", "1", "--cache-size",
                                                  f"{mib}M", "--set", "block_kib=256", *PLAIN))

        whole = overwritten(1024)
        self.assertGreater(whole, 1.5)
        self.assert_near(overwritten(3072), whole, 0.1)

    def test_members_of_one_block_and_of_many(self):
        trace = self.scattered(3000, 0.001, 64, "Write") + row(5, 0, size=64 * BLOCK)
        for run in self.report(trace, "--cache-size", "256K,5M,256G", "--policy", "lru,adaptive",
                               "--set", "mode=writeback", "--set", "dirty_copies=2")["runs"]:
            self.assertEqual(run["requests"], 3001)
            self.assertGreaterEqual(self.amplification(run), 1)

    def test_flash_is_reported_only_where_it_is_modelled(self):
        trace = row(0, 0, "Write")
        run = self.run_of(trace, "--members", "1", *FIXED)
        self.assertEqual([(each["model"], each["latency_us"], each.get("flash_bytes"))
                          for each in (run["origin"], *run["members"])],
                         [("fixed", 4000, None), ("fixed", 100, None)])
        for arguments, flash in ((), r"64\.0 KiB"), (FIXED, "-"):
            text = self.sim(trace, "--members", "1", "--policy", "lru,greedy", "--details",
                            "--html", self.page, *arguments, "-").stdout
            self.assertRegex(text, rf"\nlru .*% +64\.0 KiB +{flash} ")
            self.assertRegex(text, rf"\nSSD 0 .* 0 B +64\.0 KiB +{flash} ")
            self.assertIn("to flash", Page(self.page).texts)


class Scans(Case):
    @staticmethod
    def scan(blocks, count=1, gap=1e-3):
        """In reads of 8 KiB, from the tenth second on."""
        return "".join(row(10 + i * gap, 0, size=8192).replace(
            ",Read,0,", f",Read,{(1 << 40) + i % (blocks * 8) * 8192},")
            for i in range(blocks * 8 * count))

    def test_a_scan_in_small_reads_beats_lru_and_is_not_stored(self):
        hot = "".join(row(i / 100, i % 128 * 1000) for i in range(512))
        again = "".join(row(100 + i / 100, i * 1000) for i in range(128))
        lru, run = self.report(hot + self.scan(4096) + again, "--cache-size", "16M",
                               "--policy", "lru,adaptive")["runs"]
        self.assertGreater(run["read_hit_ratio"], lru["read_hit_ratio"])
        self.assertLess(run["origin"]["reads"], 128 + 4096 / 8 + 64)
        self.assertLess(sum(each["written_bytes"] for each in run["members"]), 20 << 20)

    def test_a_loop_larger_than_the_pool_never_becomes_frequent(self):
        run = self.run_of(self.scan(512, count=12), "--cache-size", "16M")
        self.assertLess(sum(each["written_bytes"] for each in run["members"]), 32 << 20)

    def test_a_slow_scan_stops_fetching_what_would_expire(self):
        run = self.run_of(self.scan(2048, gap=3), "--cache-size", "4M")
        self.assertLess(run["prefetch"]["blocks"], 1024)


class Comparisons(Case):
    def test_runs_are_the_product_and_match_lone_runs(self):
        trace = passes(32, 4)
        report = self.report(trace, "--cache-size", "1M,8M", "--policy", "lru,greedy")
        self.assertEqual([run["label"] for run in report["runs"]],
                         ["1M lru", "1M greedy", "8M lru", "8M greedy"])
        self.assertEqual(report["read_hit_ratio"], report["runs"][0]["read_hit_ratio"])
        self.assertEqual(report["runs"][2]["read_hit_ratio"], 3 / 4)
        self.assertEqual({**report["runs"][3], "label": None},
                         self.run_of(trace, "--cache-size", "8M", "--policy", "greedy"))

    def test_unlike_members(self):
        ssds = ("--ssd", "size=2M,at-once=9", "--ssd", "size=1M,count=2")
        for more, mib in ((), 1), (("--cache-size", "16M"), 4):
            members = self.run_of(row(0, 0), *ssds, *more)["members"]
            self.assertEqual([(each["size_bytes"] / mib / 2**20, each["at_once"])
                              for each in members], [(2, 9), (1, 16), (1, 16)])

    def test_tables(self):
        trace = passes(32, 4)
        self.assertRegex(self.sim(trace, *PLAIN, "-").stdout, r"\nreads +128 +75\.0% ")
        text = self.sim(trace, *PLAIN, "--set", "block_kib=64,128", "--details", "-").stdout
        self.assertRegex(text, r"\nblock_kib=64 +75\.0% ")
        self.assertLessEqual(max(map(len, text.splitlines())), 100)

    def test_the_curve_has_runs_of_its_own(self):
        report = self.report(passes(32, 4), *PLAIN, "--cache-size", "4M", "--html", self.page)
        self.assertEqual(len(report["runs"]), 1)
        page = Page(self.page)
        dots = dict(text.split(": ") for text in page.texts if re.fullmatch(r".*iB: .*%", text))
        self.assertEqual((len(dots), dots["256 KiB"], dots["16.0 MiB"]), (7, "100.0%", "25.0%"))
        self.assertEqual(sum(bool(re.fullmatch(r".*iB: .* s", text)) for text in page.texts), 7)
        self.assertFalse({"src", "href"} & {name for name, _ in page.attributes})

    def test_load_is_plotted_at_its_time(self):
        """Reads a quarter of the way through must stay there while the buckets double."""
        trace = row(0, 0) + "".join(row(250 + i / 100, 0) for i in range(100)) + row(1000, 0)
        self.sim(trace, *PLAIN, "--members", "1", "--html", self.page, "-")
        line = re.search(r"Load on each SSD over time.*?class='line'.*? d='(.*?)'",
                         self.page.read_text(), re.DOTALL)[1]
        points = [(float(y), float(x)) for x, y in re.findall(r"[ML]([\d.]+) ([\d.]+)", line)]
        left, right = points[0][1], points[-1][1]
        self.assertAlmostEqual((min(points)[1] - left) / (right - left), 0.25, delta=0.01)


class Mistakes(Case):
    def test_names_stay_text(self):
        name = b"<script>&\"'\x1b[2J\n\xff" + b"x" * 200
        (self.directory / os.fsdecode(name)).write_text(passes(2, 2, host="<img>"))
        text = self.sim("", "--html", self.page, name).stdout
        self.assertNotIn("\x1b", text)
        self.assertLessEqual(max(map(len, text.splitlines())), 100)
        page = Page(self.page)
        self.assertFalse({"script", "img"} & page.tags)
        self.assertTrue(any(each.startswith("<script>&\"'") for each in page.texts))
        path = json.loads(self.sim("", "--json", name).stdout)["files"][0]["path"]
        self.assertEqual(path, "<script>&\"'\x1b[2J\n\ufffdff" + "x" * 200)

    def test_bad_arguments(self):
        for arguments, cause in {
            "--nonsense": "unknown option --nonsense",
            "-": "standard input can be only one",
            "--members 65": "from 1 to 64",
            "--cache-size 1G,": "must be a size",
            "--cache-size 1X": "not '1X'",
            "--cache-size 100K": "less than a block",
            "--cache-size 128T": "too many blocks",
            "--policy best": "lru or a placement",
            "--policy lru --set placement=greedy": "set the same thing",
            "--set skew": "KEY=VALUE",
            "--set colour=red": "no setting called 'colour'",
            "--set block_kib=64,65": "power of two",
            "--set tick=1 --set tick=2": "given twice",
            "--set tick=1,2,3,4,5,6,7,8,9 --set lags=1,2,3,4,5,6,7,8": "72 runs",
            "--origin latency=4": "such as 100us",
            "--origin size=1G": "has no 'size'",
            "--ssd bandwidth=6Gb/s": "such as 500MB/s",
            "--ssd size=1G --ssd at-once=1": "or none",
            "--ssd count=2 --members 3": "describes 2",
            "--ssd count=64 --ssd count=1": "more than 64",
            "--format best": "best",
        }.items():
            with self.subTest(arguments):
                process = self.sim("", "-", *arguments.split(), status=2)
                self.assertIn(cause, process.stderr)
                self.assertEqual(process.stdout, "")

    def test_bad_input_gives_no_report(self):
        self.assertIn("absent", self.sim("", "absent", status=1).stderr)
        process = self.sim(passes(50, 9) + "rubbish\n" + row(99, 0), "--html", self.page, "-",
                           status=1)
        self.assertEqual((process.stdout, self.page.exists()), ("", False))

    def test_an_input_is_not_overwritten(self):
        trace = self.directory / "trace"
        trace.write_text(row(0, 0))
        self.page.symlink_to(trace)
        for flag in "--html", "--write-iolog":
            self.assertIn("overwritten", self.sim("", flag, self.page, trace, status=2).stderr)
        self.assertEqual(trace.read_text(), row(0, 0))

    def test_write_errors(self):
        reader, writer = os.pipe()
        os.close(reader)
        with open("/dev/full", "wb") as full, open(writer, "wb") as closed:
            for output, cause in (full, "No space"), (closed, "Broken pipe"):
                for arguments in ("-",), ("--json", "-"), ("--help",):
                    process = self.sim(row(0, 0), *arguments, status=1, stdout=output)
                    self.assertIn(cause, process.stderr)
        self.page.symlink_to("/dev/full")
        self.assertIn("No space", self.sim(row(0, 0), "--html", self.page, "-", status=1).stderr)
        self.assertIn("No such", self.sim("", "--html", "absent/page", "-", status=1).stderr)


if __name__ == "__main__":
    unittest.main()
