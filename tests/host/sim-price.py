#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""What the price and the budgets do to whole loads."""

import random
import unittest

from simulator import BLOCK, Case, row

MIB = 1 << 20
WRITE_BACK = ("--set", "mode=writeback", "--set", "dirty_copies=2")


def written(run):
    return sum(member["written_bytes"] for member in run["members"])


class Price(Case):
    def test_a_full_pool_is_hardly_written_for_reads_that_never_repeat(self):
        rng, pool = random.Random(1), ("--cache-size", "128M", "--queue-depth", "16")
        warm = "".join(row(i / 100, rng.randrange(2500)) for i in range(10000))
        cold = "".join(row(200, block, size=4096)
                       for block in rng.sample(range(3000, 1 << 22), 10240))
        before, after = (self.run_of(trace, *pool) for trace in (warm, warm + cold))
        self.assertGreater(before["read_hit_ratio"], 0.5)
        self.assertLess(written(after) - written(before), 10 * MIB)

    def test_chance_reads_do_not_fund_a_prefetch_that_has_ceased_to_pay(self):
        rng, pool = random.Random(1), ("--cache-size", "128M")
        warm = "".join(row(i / 100, block) for i, block in enumerate(rng.sample(range(2560), 2560)))
        cold = "".join(row(30 + i / 130, 4096 + page / 16, size=4096)
                       for i, page in enumerate(rng.sample(range(1 << 22), 10240)))
        before, after = (self.run_of(trace, *pool) for trace in (warm, warm + cold))
        self.assertLess(written(after) - written(before), 10 * MIB)

    def test_a_budget_is_met_over_a_day(self):
        """Half of the requests write, and half of all go to a set that stays in the pool."""
        rng = random.Random(1)
        day = "".join(row(i * 2, rng.randrange(200 if i % 2 else 2000),
                          rng.choice(("Read", "Write")), rng.choice((4096, BLOCK)))
                      for i in range(43200))
        for mode in (), WRITE_BACK:
            free, *held = self.report(day, "--cache-size", "64M", *mode,
                                      "--set", "write_budget_mib=0,100,300")["runs"]
            self.assertGreater(written(free), 500 * MIB)
            for run, budget in zip(held, (100, 300)):
                self.assert_near(written(run), budget * MIB, 0.05)

    def test_flash_is_written_little_more_than_the_ssds_are_sent(self):
        rng = random.Random(1)
        trace = "".join(row(i / 50, int(4000 * rng.random() ** 2) + rng.randrange(4) / 4,
                            rng.choice(("Read", "Write")), rng.choice((4096, 16384, BLOCK)))
                        for i in range(40000))

        def amplification(*flags):
            run = self.run_of(trace, "--cache-size", "128M", "--members", "2", *WRITE_BACK, *flags)
            self.assertGreater(written(run), 512 * MIB)
            return sum(member["flash_bytes"] for member in run["members"]) / written(run)

        usual = amplification()
        self.assertLess(usual, 1.5)
        self.assertLess(amplification("--ssd", "streams=4"), usual - 0.05)
        self.assertGreater(amplification("--policy", "lru"), 3)

    def test_the_time_saved_is_what_the_bare_disk_would_take_more(self):
        rng = random.Random(1)
        trace = "".join(row(i / 20, 100 * rng.randrange(300)) for i in range(3000))
        for origin in (), ("--origin", "latency=4ms"):
            bare, cached = (run["origin"] for run in self.report(
                trace, *origin, "--set", "mode=passthrough,writethrough")["runs"])
            self.assertAlmostEqual(bare["saved_seconds"], 0, delta=0.02 * bare["busy_seconds"])
            self.assert_near(cached["saved_seconds"],
                             bare["busy_seconds"] - cached["busy_seconds"], 0.02)
            self.assert_near(bare["mean_latency_us"], bare["busy_seconds"] / 3000 * 1e6, 0.02)

    def test_a_day_is_reckoned_at_the_rate_of_the_run(self):
        run = self.run_of("".join(row(i, 10 * i) for i in range(865)), "--members", "1")
        self.assert_near(run["members"][0]["daily_write_bytes"], 100 * written(run), 0.01)

    def test_what_is_dirty_at_the_end_can_be_cleaned(self):
        trace = "".join(row(i, 10 * i, "Write") for i in range(20))
        for flags, writes in ((), 0), (("--clean-at-end",), 20):
            self.assertEqual(self.run_of(trace, *WRITE_BACK, *flags)["origin"]["writes"], writes)


if __name__ == "__main__":
    unittest.main()
