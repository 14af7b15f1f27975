#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark's report gets figures, spreads, ratios and verdicts right for made-up runs."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

REPORT = Path(__file__).resolve().parents[2] / "tools/bench/report.py"
MIB = 2**20


def fio(iops=0, p99_ms=0, longest_ms=0):
    latencies = {"percentile": {"99.000000": p99_ms * 1e6}, "max": longest_ms * 1e6}
    job = {"mixed": {"iops": iops, "lat_ns": latencies}}
    return "note: fio may say something first\n" + json.dumps({"jobs": [job]})


class Report(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def put(self, scenario, figures, file="fio.json", out="now", run=1):
        for contender, text in figures.items():
            folder = self.folder / out / "raw" / scenario / contender / str(run)
            folder.mkdir(parents=True, exist_ok=True)
            (folder / file).write_text(text)
        (self.folder / out / "raw/kernel").write_text("6.12\n")

    def report(self, *options, part="scenarios"):
        """The only scenario's part of results.json"""
        run = self.folder / "now"
        self.text = subprocess.check_output([sys.executable, "-B", REPORT, *options, run],
                                            text=True)
        self.svg = " ".join(ElementTree.parse(run / "results.svg").getroot().itertext())
        [scenario] = json.loads((run / "results.json").read_text())[part]
        return scenario

    def test_a_rate_is_compared_with_the_fastest_of_each_kind(self):
        self.put("mixed-uniform", {"aclb": fio(2150), "disk": fio(100), "dm-cache": fio(500),
                                   "bcache": fio(1000), "bcache-raid": fio(430),
                                   "bcache-defaults": fio(860), "bcache-weighted": fio(4300)})
        self.assertEqual(self.report()["ratios"], {"bare disk": 21.5, "best mirrored peer": 2.5,
                                                   "best peer": 2.15, "best weighted stripe": 0.5})
        self.assertRegex(self.text, r"2,150 +21.5x +2.50x +2.15x\n")

    def test_a_loss_to_the_bare_disk_shows(self):
        self.put("no-reuse", {"disk": fio(100), "bcache": fio(50)})
        for rate, losses in (95, []), (94, ["disk"]):
            self.put("no-reuse", {"aclb": fio(rate)})
            self.assertEqual(self.report()["loses_to"], losses)
        self.assertRegex(self.text, r"0.940x +1.88x +disk\n")

    def test_a_latency_loses_to_a_lower_one(self):
        self.put("write-bursts", {"aclb": fio(p99_ms=40), "dm-cache": fio(p99_ms=200),
                                  "dm-writecache-raid": fio(p99_ms=20)})
        result = self.report()
        self.assertEqual(result["loses_to"], ["dm-writecache-raid"])
        self.assertEqual(result["ratios"]["best peer"], 2)

    def test_runs_that_disagree_show_their_range(self):
        for run, (near, far) in enumerate([(1000, 1000), (1050, 1051), (1001, 1001)], 1):
            self.put("set-2x", {"aclb": fio(near), "bcache": fio(far)}, run=run)
        self.assertEqual(self.report()["figures"], {"aclb": 1001, "bcache": 1001})
        self.assertRegex(self.text, r"aclb +#+ +1,001\n +bcache +#+ +1,001 \(1,000-1,051\)\n")
        self.assertIn("1,001 (1,000-1,051)", self.svg)
        self.assertIn("median of 3 runs", self.text)

    def test_one_run_claims_no_agreement(self):
        self.put("set-2x", {"aclb": fio(1)})
        self.report()
        self.assertIn("spread is not known", self.text)

    def test_what_is_paid_is_summed_over_the_ssds_and_starts_at_the_measurement(self):
        def meter(first, second, disk_s):
            return "".join(f"ssd_bytes {sent * MIB}\nflash_bytes {programmed * MIB}\n"
                           for sent, programmed in (first, second)) + f"disk_ns {disk_s}000000000\n"

        self.put("set-2x", {"aclb": fio(200, 7)})
        self.put("set-2x", {"aclb": meter((1, 2), (3, 4), 5)}, "meter-before")
        self.put("set-2x", {"aclb": meter((11, 42), (23, 54), 8)}, "meter-after")
        self.assertEqual(self.report()["runs"]["aclb"],
                         {"iops": [200], "p99": [7], "ssd": [30], "flash": [90], "disk": [3]})
        self.assertRegex(self.text, r"200 +7.00 +30.0 +90.0 +3.00\n")

    def test_flash_that_was_not_counted_is_not_zero(self):
        self.put("set-2x", {"aclb": fio(200)})
        for file in "meter-before", "meter-after":
            self.put("set-2x", {"aclb": "ssd_bytes 0\ndisk_ns 0\n"}, file)
        self.assertEqual(list(self.report()["runs"]["aclb"]), ["iops", "p99", "ssd", "disk"])

    def test_a_program_has_the_p99_of_its_transactions(self):
        self.put("pgbench-xfs", {"aclb": "250.5"}, "value")
        self.put("pgbench-xfs", {"aclb": "\n".join(str(1000 * n) for n in range(200, 0, -1))},
                 "latencies")
        for file in "meter-before", "meter-after":
            self.put("pgbench-xfs", {"aclb": ""}, file)
        self.assertEqual(self.report()["runs"]["aclb"], {"tps": [250.5], "p99": [198]})

    def test_each_trace_is_a_scenario(self):
        self.put("trace-web_0", {"aclb": fio(3)})
        self.assertEqual(self.report()["name"], "trace-web_0")

    def test_the_contest_is_reported_by_itself_too(self):
        (self.folder / "now/raw").mkdir(parents=True)
        (self.folder / "now/raw/contest.json").write_text(json.dumps({"tables": [{
            "name": "place-ten", "title": "ten SSDs",
            "columns": [{"key": "p99", "unit": "ms", "higher_is_better": False}],
            "rows": [{"contender": "greedy", "runs": {"p99": [3, 1, 2]}}]}]}))
        self.assertEqual(self.report(part="contest")["figures"], {"greedy": 2})
        self.assertRegex(self.text, r"p99, ms\n +greedy +#+ +2.00 \(1.00-3.00\)")

    def test_a_hit_must_cost_less_and_not_the_same(self):
        self.put("cost-hit", {"aclb": fio(200000), "dm-cache": fio(200000)}, "before.json")
        self.put("cost-hit", {"aclb": fio(125000), "dm-cache": fio(125000)})
        result = self.report()
        self.assertEqual((result["figures"]["aclb"], result["verdict"]), (3000, "missed"))

    def test_an_absolute_target_needs_no_peer(self):
        for kib, verdict in ("512", "met"), ("513", "missed"):
            self.put("cost-ram", {"aclb": kib}, "value")
            self.assertEqual(self.report()["verdict"], verdict)

    def test_idle_volumes_are_judged_by_the_points_that_they_cost(self):
        self.put("volumes-idle", {"aclb": "80"}, "alone")
        for percent, verdict in ("77", "met"), ("76.5", "missed"):
            self.put("volumes-idle", {"aclb": percent}, "shared")
            self.assertEqual(self.report()["verdict"], verdict)

    def test_changes_are_judged_by_the_worst_of_them(self):
        for name, ms in dict(nothing=500, attach=1, add=2, remove=120, detach=4).items():
            self.put("volumes-changes", {"aclb": fio(longest_ms=ms)}, f"{name}.json")
        result = self.report()
        self.assertEqual((result["figures"]["aclb"], result["verdict"]), (120, "missed"))
        self.assertEqual(result["runs"]["aclb"]["add"], [2])

    def test_a_relative_target_has_no_verdict_without_a_rival(self):
        self.put("tune-bad", {"aclb": fio(p99_ms=1)})
        self.assertIsNone(self.report()["verdict"])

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
        self.put("sync-writes", {"aclb": fio(30), "bcache": fio(5)})
        self.put("sync-writes", {"aclb-single": fio(1), "bcache": fio(99), "dm-cache": fio(10)},
                 out="then")
        result = self.report("--earlier", self.folder / "then")
        self.assertEqual(result["figures"], {"aclb": 30, "bcache": 5, "dm-cache": 10})
        self.assertIn("earlier run", self.text)
        self.assertIn("dm-cache *", self.text)

    def test_modelled_devices_and_settings_are_declared(self):
        self.put("sync-writes", {"aclb": fio(30), "bcache": fio(5)})
        self.report("--set", "stream.<a>.range 0-1")
        for output in self.text, self.svg:
            self.assertIn("modelled", output)
            self.assertIn("stream.<a>.range 0-1", output)
        self.report("--devices", "/dev/a /dev/b")
        self.assertNotIn("modelled", self.text)


if __name__ == "__main__":
    unittest.main()
