#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""On made-up loads, rebalancing moves what it should in aclb-sim, and nothing else."""

import collections
import json
import os
import random
import statistics
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ACLB_BUILD", ROOT / "build")).resolve() / "userspace"
SIM = BUILD / "bin/aclb-sim"

# Slow SSDs are kept busy by few requests.  One serves about 1,000 a second.
SSD = "latency=1ms,at-once=1"

# Block n starts on member n modulo 4, and only the trace's own blocks are cached.
POOL = ("--policy", "round-robin", "--set", "prefetch_kib=0", "--cache-size", "256M",
        "--origin", "latency=20ms,at-once=64", "--interval", "500ms")


def setUpModule():
    subprocess.run(["bash", "-c", '. tools/lib/host.sh && need_libraries && '
                    'make -s -j"$(nproc)" -C tools/sim O="$1"', "build", BUILD],
                   cwd=ROOT, check=True)


def trace(blocks, requests, by="Read"):
    """Cache the blocks in order, and from the next second on, issue (time, block, kind)."""
    first = [(block / blocks / 2 - 1, block, by) for block in range(blocks)]
    return "".join(f"{128166372000000000 + round(time * 1e7)},box,0,{kind},{block << 24},4096,1\n"
                   for time, block, kind in first + sorted(requests))


def busy(rng, blocks, start, end, rate, kind="Read"):
    """Requests at random times, to random blocks of those given."""
    return [(rng.uniform(start, end), rng.choice(blocks), kind)
            for _ in range(round((end - start) * rate))]


def periodic(seed, periods, duty, jitter, seconds=90):
    """Eight groups of eight blocks, each busy once a period, over a light steady load."""
    rng = random.Random(seed)
    blocks = rng.sample(range(256), 64)
    requests = busy(rng, range(256), 0, seconds, 40)
    for group in range(8):
        period = periods[group % len(periods)]
        start = rng.uniform(0, period)
        while start < seconds:
            begin = max(start + rng.uniform(-jitter, jitter) * period, 0)
            requests += busy(rng, blocks[group::8], begin, begin + duty * period, 400)
            start += period
    return trace(256, requests)


def output(text, *arguments, ssds=(SSD,)):
    for ssd in ssds:
        arguments += ("--ssd", ssd)
    return subprocess.run([SIM, *POOL, *arguments, "-"], input=text, encoding="utf-8",
                          stdout=subprocess.PIPE, check=True, timeout=120).stdout


def runs(text, *arguments, **pool):
    """Each run by its method, with the figures of rebalancing among its own."""
    report = json.loads(output(text, "--json", *arguments, **pool))
    return {run["rebalancing"]["method"]: run | run["rebalancing"] for run in report["runs"]}


def variances(text, *arguments):
    return {method: run["median_load_variance"] for method, run in runs(text, *arguments).items()}


def moves(run):
    return run["moved_blocks"] + run["copies_added"]


class Case(unittest.TestCase):
    def setUp(self):
        self.rng = random.Random(1)

    def crowded(self, kind="Read", rate=600):
        """Every busy block is on member 0."""
        return trace(128, busy(self.rng, range(0, 128, 4), 0, 20, rate, kind))


class Loads(Case):
    def test_predict_beats_history_on_periodic_load(self):
        ratios = collections.defaultdict(list)
        for seed, shape in enumerate((((4,), 0.25, 0), ((3, 6), 0.2, 0.02), ((3.3,), 0.3, 0),
                                      ((2.7, 4.2, 6.9), 0.25, 0.05), ((7,), 0.15, 0.05),
                                      ((5.25,), 0.1, 0.2), ((12,), 0.25, 0.05))):
            text = periodic(seed, *shape)
            for payback in 0, 30:
                got = variances(text, "--rebalance", "all", "--set", f"rebalance_payback={payback}")
                for method in "off", "greedy", "partial":
                    ratios[method, payback].append(got["predict"] / got[method])
                if not payback:
                    self.assertLess(got["oracle"], got["off"] / 2)
        # Plain history is sometimes lucky, so it need only be beaten on the whole.
        for (method, payback), each in ratios.items():
            with self.subTest(method=method, payback=payback, ratios=each):
                self.assertLess(statistics.geometric_mean(each), 0.8)
                if method == "off":
                    self.assertLess(max(each), 1)

    def test_a_balanced_steady_load_makes_no_moves(self):
        for blocks in 64, 2048:
            run = runs(trace(blocks, busy(self.rng, range(blocks), 0, 30, 2000)))["predict"]
            self.assertEqual((moves(run), run["spilled_reads"]), (0, 0))

    def test_every_method_relieves_a_crowded_member(self):
        got = runs(self.crowded(), "--rebalance", "all")
        off = got.pop("off")
        self.assertEqual(moves(off), 0)
        for method, run in got.items():
            with self.subTest(method):
                self.assertLess(run["median_load_variance"], off["median_load_variance"] / 2)
                self.assertEqual(run["read_hits"], off["read_hits"])

    def test_unlike_ssds_even_out(self):
        text = trace(512, busy(self.rng, range(512), 0, 60, 2000))
        got = runs(text, "--rebalance", "off,predict",
                   ssds=("latency=400us,at-once=1,count=2", "latency=1600us,at-once=1,count=2"))
        self.assertLess(got["predict"]["median_load_variance"],
                        got["off"]["median_load_variance"] / 10)
        self.assertLess(got["predict"]["read_latency_us"]["mean"],
                        got["off"]["read_latency_us"]["mean"] / 2)


class Copies(Case):
    def hot_block(self, *then):
        return runs(trace(4, busy(self.rng, [0], 0, 10, 900) + list(then)))["predict"]

    def assert_one_copy_each(self, run):
        self.assertEqual((run["copies_added"], run["copies_dropped"]), (3, 3))
        self.assertEqual(sum(member["used_bytes"] for member in run["members"]), 4 * 65536)

    def test_a_hot_block_is_read_from_every_member(self):
        run = self.hot_block()
        self.assertEqual((run["copies_added"], run["copies_dropped"]), (3, 0))
        self.assertGreater(min(member["reads"] for member in run["members"]), 300)

    def test_copies_go_when_it_cools(self):
        self.assert_one_copy_each(self.hot_block(*busy(self.rng, [1], 1e6, 1e6 + 10, 10)))

    def test_copies_go_when_it_is_written(self):
        self.assert_one_copy_each(self.hot_block((10, 0, "Write")))

    def test_dirty_blocks_move_with_their_mirrors(self):
        for copies in 1, 2:
            run = runs(self.crowded("Write", 400), "--set", "mode=writeback",
                       "--set", f"dirty_copies={copies}", "--set", "page_ram_mib=0")["predict"]
            self.assertGreater(run["moved_blocks"], 0)
            self.assertEqual((run["copies_added"], run["origin"]["writes"]), (0, 0))
            self.assertEqual(sum(member["used_bytes"] for member in run["members"]),
                             (96 + 32 * copies) * 65536)

    def test_reads_spill_from_a_swamped_member(self):
        text = self.crowded(rate=1500)
        for wait, spills in (2000, True), (0, False):
            run = runs(text, "--rebalance", "off", "--set", f"spill_wait={wait}")["off"]
            self.assertEqual(run["spilled_reads"] > 1000, spills)
            self.assertEqual(run["origin"]["reads"], 128 + run["spilled_reads"])


class Pages(Case):
    def test_hot_pages_move_as_pages(self):
        text = trace(128, busy(self.rng, range(0, 128, 4), 0, 20, 600), by="Write")
        got = runs(text, "--rebalance", "off,predict", "--set", "max_copies=1")
        run = got["predict"]
        self.assertLess(run["median_load_variance"], got["off"]["median_load_variance"] / 2)
        self.assertEqual((run["read_hit_ratio"], run["page_log"]["page_bytes"]), (1, 128 * 4096))

    def test_a_hot_page_is_read_from_every_member_unless_it_is_dirty(self):
        text = trace(4, busy(self.rng, [0], 0, 10, 900), by="Write")
        run = runs(text)["predict"]
        self.assertGreater(min(member["reads"] for member in run["members"]), 300)
        self.assertEqual((run["read_hit_ratio"], run["page_log"]["page_bytes"]), (1, 3 * 4096))
        self.assertEqual(moves(runs(text, "--set", "mode=writeback")["predict"]), 0)


class Reports(Case):
    def test_the_guard_is_named_when_nothing_moves(self):
        text = self.crowded(rate=5)
        with tempfile.TemporaryDirectory() as directory:
            page = Path(directory) / "page.html"
            for report in (output(text, "--rebalance", "all", "--html", page), page.read_text(),
                           json.loads(output(text, "--rebalance", "all", "--json"))["note"]):
                self.assertIn("rebalance_payback=0", report)
        for arguments in (), ("--rebalance", "all", "--set", "rebalance_payback=0"):
            self.assertNotIn("No method", output(text, *arguments))

    def test_mistakes(self):
        for arguments in ("best",), ("all,off",), ("off", "--set", "rebalance=greedy"):
            process = subprocess.run([SIM, "--rebalance", *arguments, "-"], input="",
                                     capture_output=True, encoding="utf-8", timeout=10)
            self.assertEqual(process.returncode, 2)
            self.assertIn("--rebalance", process.stderr)


if __name__ == "__main__":
    unittest.main()
