#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""The contest's conditions are real, and its figures measure what they say."""

import json
import subprocess
import unittest
from pathlib import Path

RUN = Path(__file__).resolve().parents[2] / "tools/contest/run"


def hold(*cases):
    """Each figure of the one short run, by case, contender and key."""
    text = subprocess.run([RUN, "--quick", *cases], stdout=subprocess.PIPE, check=True).stdout
    return {table["name"]: {row["contender"]: {key: runs[0] for key, runs in row["runs"].items()}
                            for row in table["rows"]} for table in json.loads(text)["tables"]}


class Contest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.got = hold("place-ten", "place-stale", "place-hosts", "place-gc", "place-speeds",
                       "place-endurances", "place-lopsided", "full-64", "why-told",
                       "why-drifting", "why-fleeting")

    def ratio(self, case, other, contender, key):
        return self.got[case][contender][key] / self.got[other][contender][key]

    def test_greedy_herds_only_when_its_view_is_stale(self):
        self.assertLess(self.got["place-ten"]["greedy"]["load_spread"], 3)
        for key in "load_spread", "p99":
            self.assertGreater(self.ratio("place-stale", "place-ten", "greedy", key), 5)

    def test_a_blind_policy_meets_the_same_load_whatever_the_view(self):
        for contender in "random", "round-robin":
            self.assertEqual(self.got["place-stale"][contender], self.got["place-ten"][contender])

    def test_hosts_do_not_see_each_other(self):
        self.assertGreater(self.ratio("place-hosts", "place-ten", "greedy", "p99"), 1.5)

    def test_collection_pauses_an_ssd_and_wears_it(self):
        self.assertGreater(self.ratio("place-gc", "place-ten", "round-robin", "p99"), 10)
        # The dies are as busy, with under half the writes, so the flash wears about as fast.
        self.assertAlmostEqual(self.ratio("place-gc", "place-ten", "round-robin", "lifetime"),
                               1.1, delta=0.25)

    def test_even_turns_overload_slow_ssds_and_wear_out_frail_ones(self):
        self.assertGreater(self.ratio("place-speeds", "place-ten", "round-robin", "peak_load"), 1.5)
        self.assertAlmostEqual(self.got["place-endurances"]["round-robin"]["life_used"], 40,
                               delta=2)

    def test_adaptive_draws_level_with_greedy_and_does_not_herd(self):
        for case, most in ("place-ten", 1.05), ("place-speeds", 1.05), ("place-stale", 0.3):
            got = self.got[case]
            self.assertLess(got["adaptive"]["p99"], most * got["greedy"]["p99"])

    def test_adaptive_evens_out_wear(self):
        self.assertGreater(self.got["place-endurances"]["adaptive"]["life_used"], 75)

    def test_a_full_load_gets_every_ssd(self):
        got = self.got["full-64"]
        self.assertGreater(got["adaptive"]["throughput"], 0.95 * got["unevened"]["throughput"])

    def test_adaptive_leaves_shared_ssds_to_hosts_that_have_no_others(self):
        got = self.got["place-lopsided"]
        self.assertLess(got["adaptive"]["p99"], 0.75 * got["greedy"]["p99"])

    def test_moves_even_the_load_and_cost_flash(self):
        got = self.got["why-told"]
        self.assertLess(got["predict"]["variance"], 0.5)
        self.assertLess(got["greedy"]["lifetime"], 0.8 * got["off"]["lifetime"])

    def test_history_helps_only_while_it_holds_and_foresight_always(self):
        for contender in "greedy", "textbook":
            self.assertLess(self.got["why-drifting"][contender]["variance"], 0.4)
            self.assertGreater(self.got["why-fleeting"][contender]["variance"], 0.5)
        self.assertLess(self.got["why-fleeting"]["oracle"]["variance"], 0.01)


if __name__ == "__main__":
    unittest.main()
