#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark's report gets figures, ratios and verdicts right for made-up runs."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

REPORT = Path(__file__).resolve().parents[2] / "tools/bench/report.py"


def fio(reads=0, writes=0, p99_ms=0):
    latency = {"percentile": {"99.000000": p99_ms * 1e6}}
    job = {"read": {"iops": reads}, "write": {"iops": writes, "clat_ns": latency}}
    return "note: fio may say something first\n" + json.dumps({"jobs": [job]})


class Report(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def put(self, scenario, figures, file="fio.json", run="now"):
        for contender, text in figures.items():
            folder = self.folder / run / "raw" / scenario / contender
            folder.mkdir(parents=True, exist_ok=True)
            (folder / file).write_text(text)
        (self.folder / run / "raw/kernel").write_text("6.12\n")

    def report(self, *options):
        """The only scenario's part of results.json"""
        run = self.folder / "now"
        self.text = subprocess.check_output([sys.executable, "-B", REPORT, *options, run],
                                            text=True)
        self.svg = " ".join(ElementTree.parse(run / "results.svg").getroot().itertext())
        [scenario] = json.loads((run / "results.json").read_text())["scenarios"]
        return scenario

    def test_a_rate_is_judged_against_the_fastest_peer(self):
        self.put("mixed-uniform", {"dm-cache": fio(500), "bcache": fio(1000),
                                   "bcache-weighted": fio(4300)})
        for rate, verdict in (2149, "missed"), (2150, "met"):
            self.put("mixed-uniform", {"aclb": fio(rate)})
            result = self.report()
            self.assertEqual(result["verdict"], verdict)
        self.assertEqual(result["ratios"], {"best peer": 2.15, "best weighted stripe": 0.5})
        self.assertRegex(self.text, r"2,150 +1,000 +2.150x +best peer +>=2.15x +met")

    def test_a_latency_is_judged_against_the_quickest_peer(self):
        self.put("mixed-bursts", {"dm-cache": fio(p99_ms=200), "dm-writecache": fio(p99_ms=20)})
        for latency, verdict in (10, "met"), (11, "missed"):
            self.put("mixed-bursts", {"aclb": fio(p99_ms=latency)})
            self.assertEqual(self.report()["verdict"], verdict)

    def test_a_hit_must_cost_less_and_not_the_same(self):
        self.put("cost-hit", {"aclb": fio(200000), "dm-cache": fio(200000)}, "before.json")
        self.put("cost-hit", {"aclb": fio(125000), "dm-cache": fio(125000)})
        result = self.report()
        self.assertEqual((result["figures"]["aclb"], result["verdict"]), (3000, "missed"))

    def test_an_absolute_target_needs_no_peer(self):
        for kib, verdict in ("1024", "met"), ("1025", "missed"):
            self.put("cost-ram", {"aclb": kib}, "value")
            self.assertEqual(self.report()["verdict"], verdict)

    def test_a_relative_target_has_no_verdict_without_a_peer(self):
        self.put("mixed-zipf", {"aclb": fio(1000)})
        self.assertIsNone(self.report()["verdict"])

    def test_reads_and_writes_add_up(self):
        self.put("mixed-70-30", {"aclb": fio(700, 300)})
        self.assertEqual(self.report()["figures"], {"aclb": 1000})

    def test_the_worst_stream_counts(self):
        self.put("place-mixed-streams", {"aclb": fio(p99_ms=2)}, "fio-1.json")
        self.put("place-mixed-streams", {"aclb": fio(p99_ms=6), "aclb-greedy": fio(p99_ms=8),
                                         "aclb-random": fio(p99_ms=30)}, "fio-2.json")
        self.assertEqual(self.report()["ratios"], {"best fixed policy": 0.75})

    def test_a_rate_is_the_mean_over_the_layouts(self):
        for spot, rate in (0, 100), (27, 200), (50, 300), (77, 1000):
            self.put("mixed-zipf", {"aclb": fio(rate)}, f"fio-{spot}.json")
        self.put("mixed-zipf", {"aclb": fio(5)}, "before.json")
        self.assertEqual(self.report()["figures"], {"aclb": 400})

    def test_life_ends_with_the_first_ssd_to_wear_out(self):
        def members(*wear):
            return "".join(f"members/{i}/endurance_bytes:{endurance}\n"
                           f"members/{i}/wear_bytes:{wear[i]}\nmembers/{i}/written_bytes:7\n"
                           for i, endurance in enumerate((1024, 3072)))

        self.put("place-equal-wear", {"aclb": members(16, 48), "aclb-random": members(32, 32),
                                      "aclb-greedy": members(64, 0)}, "members")
        result = self.report()
        self.assertEqual(result["figures"], {"aclb": 100, "aclb-greedy": 25, "aclb-random": 50})
        self.assertEqual(result["ratios"], {"best fixed policy": 2})

    def test_the_daemon_is_judged_against_the_defaults_and_not_the_bad_settings(self):
        self.put("tune-bad", {"aclb-untuned": fio(p99_ms=10), "aclb-mistuned": fio(p99_ms=40)})
        for latency, verdict in (11, "met"), (12, "missed"):
            self.put("tune-bad", {"aclb": fio(p99_ms=latency)})
            result = self.report()
            self.assertEqual(result["verdict"], verdict)
        self.assertEqual(result["ratios"], {"defaults, no daemon": 1.2,
                                            "bad settings, no daemon": 0.3})

    def test_scaling_takes_medians(self):
        for index, (one, two) in enumerate([(100, 900), (10, 180), (110, 170)]):
            self.put("cost-scaling", {"aclb": fio(one)}, f"jobs1-{index}.json")
            self.put("cost-scaling", {"aclb": fio(two)}, f"jobs2-{index}.json")
        self.assertEqual(self.report()["figures"], {"aclb": 1.8})

    def test_an_earlier_run_only_fills_gaps_and_is_named(self):
        self.put("mixed-sync", {"aclb": fio(30), "bcache": fio(5)})
        self.put("mixed-sync", {"aclb-mirror": fio(1), "bcache": fio(99), "dm-cache": fio(10)},
                 run="then")
        result = self.report("--earlier", self.folder / "then")
        self.assertEqual(result["figures"], {"aclb": 30, "bcache": 5, "dm-cache": 10})
        self.assertIn("earlier run", self.text)

    def test_modelled_devices_and_settings_are_declared(self):
        self.put("mixed-sync", {"aclb": fio(30), "bcache": fio(5)})
        self.report("--set", "stream.<a>.range 0-1")
        for output in self.text, self.svg:
            self.assertIn("modelled", output)
            self.assertIn("stream.<a>.range 0-1", output)
        self.assertIsNone(self.report("--devices", "/dev/a /dev/b")["verdict"])
        self.assertNotIn("modelled", self.text)


if __name__ == "__main__":
    unittest.main()
