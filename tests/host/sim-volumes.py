#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""In aclb-sim, volumes share a pool's space, but not their data, their disks or their time."""

import json
import random
import unittest

from simulator import BLOCK, Case, row

SLOTS = 1024
POOL = ("--cache-size", "64M")
WRITE_BACK = (*POOL, "--set", "mode=writeback")
BARE = ("--set", "mode=passthrough")


def spread(host, count, start=0, gap=0.05, kind="Read", first=0):
    """One request each for blocks that are far apart."""
    return [row(start + i * gap, (first + i) * 1000, kind, host=host) for i in range(count)]


def present(hosts):
    """Volumes that are attached from the start, and do next to nothing."""
    return [row(0, 0, host=host) for host in hosts]


def joined(*parts):
    return "".join(sorted(line for part in parts for line in part))


class Volumes(Case):
    def volumes(self, trace, *arguments):
        return {each["name"].removesuffix("_0"): each
                for each in self.run_of(trace, *arguments)["volumes"]}

    def assert_dirty(self, volume, least, most):
        """In percent of the pool."""
        percent = 100 * volume["dirty_bytes"] / (SLOTS * BLOCK)
        self.assertTrue(least <= percent <= most, f"{volume['name']} has {percent}% dirty")


class Apart(Volumes):
    def test_files_are_volumes_as_a_column_is(self):
        parts = {"a": spread("a", 50) + spread("a", 50, 10), "b": spread("b", 70, 0.01)}
        for name, rows in parts.items():
            (self.directory / name).write_text(joined(rows))
        volumes = json.loads(self.sim("", "--json", "a", "b").stdout)["runs"][0]["volumes"]
        self.assertEqual([(each["path"], each["read_hits"], each["origin"]["reads"])
                          for each in volumes], [("a", 50, 50), ("b", 0, 70)])
        self.assertEqual([{**each, "path": "-"} for each in volumes],
                         self.run_of(joined(*parts.values()))["volumes"])

    def test_a_fetch_stays_within_its_volume(self):
        """Reading backwards teaches prefetch to reach behind, and then comes to block 0."""
        backwards = [row(1 + i, 300 - i, host="b") for i in range(301)]
        volumes = self.volumes(joined(present("a"), backwards))
        self.assertLess(volumes["b"]["origin"]["reads"], 150)
        self.assertEqual([each["used_bytes"] / BLOCK for each in volumes.values()], [1, 301])

    def test_a_batch_of_the_cleaner_stays_within_its_volume(self):
        """In the pool's numbering, one's last block is next to the other's first."""
        last = (1 << 53) // BLOCK - 1
        trace = row(0, last, "Write", host="a") + row(0, 0, "Write", host="b") + row(9, 5)
        volumes = self.volumes(trace, *WRITE_BACK, "--set", "dirty_low=0")
        self.assertEqual([volumes[name]["origin"]["written_bytes"] for name in "ab"], [BLOCK] * 2)

    def test_each_disk_is_as_long_as_its_volume(self):
        rng = random.Random(1)
        trace = joined([row(i / 10, rng.randrange(blocks), size=4096, host=host)
                        for host, blocks in (("a", 1 << 14), ("b", 1 << 26)) for i in range(2000)])
        for volume in self.volumes(trace, *BARE).values():
            self.assert_near(volume["origin"]["busy_seconds"], 2000 / 81, 0.04)

    def test_an_overloaded_disk_holds_up_only_its_own_volume(self):
        """The light volume appears when the other is already far behind."""
        trace = joined(spread("heavy", 6000, gap=0.001), spread("light", 100, start=2))
        for method in "predict", "oracle":
            volumes = self.volumes(trace, *BARE, "--rebalance", method, "--queue-depth", "4",
                                   "--origin", "latency=10ms,bandwidth=1000GB/s,at-once=1")
            self.assert_near(volumes["heavy"]["held_up_seconds"], 60 - 6)
            self.assert_near(volumes["heavy"]["read_latency_us"]["p50"], 40000)
            self.assertEqual(volumes["light"]["held_up_seconds"], 0)
            self.assert_near(volumes["light"]["read_latency_us"]["max"], 10000)

    def test_a_stuck_disk_leaves_others_room_to_fetch(self):
        stuck = [row(i / 100, i * 1000, size=16 * BLOCK, host="stuck") for i in range(64)]
        volumes = self.volumes(joined(stuck, spread("other", 20, start=5)),
                               "--origin", "latency=10s,at-once=1")
        self.assertEqual(volumes["other"]["used_bytes"], 20 * BLOCK)


class Sharing(Volumes):
    # Three volumes that have each read a fifth of the pool three times.
    HOT = [line for host in "abc" for start in (0, 20, 40)
           for line in spread(host, SLOTS // 5, start)]

    def kept(self, load, *arguments):
        """The share of their data that those three still have after the load, and its volume."""
        again = [spread(host, SLOTS // 5, 1000) for host in "abc"]
        volumes = self.volumes(joined(self.HOT, load, *again), *WRITE_BACK, *arguments)
        hits = sum(volumes[host]["read_hits"] for host in "abc")
        return hits / (3 * (SLOTS // 5)) - 2, volumes["load"]

    def test_a_busy_volume_gets_the_space_of_idle_ones(self):
        rng = random.Random(1)
        busy = [row(100 + i / 50, rng.randrange(SLOTS * 9 // 10) * 1000, host="busy")
                for i in range(20 * SLOTS)]
        # In a full pool, the price costs each block one miss more.
        for price, loss in (0, 0.03), (10, 0.045):
            alone, shared = (self.volumes(joined(busy, others), *POOL, "--set",
                                          f"write_price={price}")["busy"]["read_hit_ratio"]
                             for others in ([], self.HOT))
            self.assertGreater(alone, 0.9)
            self.assertAlmostEqual(shared, alone, delta=loss)

    def test_a_scan_pushes_no_other_volume_out(self):
        scan = [row(100 + i / 100, 16 * i, size=16 * BLOCK, host="load") for i in range(SLOTS)]
        self.assertGreater(self.kept(scan)[0], 0.95)
        self.assertLess(self.kept(scan, "--policy", "lru")[0], 0.05)

    def test_a_dirty_load_leaves_the_others_a_fifth(self):
        kept, load = self.kept(spread("load", 5 * SLOTS, 100, 0.001, "Write"))
        self.assertGreater(kept, 0.15)
        self.assertGreater(load["over_share_blocks"], SLOTS)

    def test_past_its_share_a_volume_writes_through_and_the_others_do_not(self):
        load = spread("load", SLOTS - 150, gap=0.01, kind="Write")
        again = spread("load", 50, start=20, gap=0.01, kind="Write")
        other = spread("other", 50, start=30, kind="Write")
        flags = (*WRITE_BACK, "--set", "dirty_low=100", "--set", "dirty_high=100")
        volumes = self.volumes(joined(present(["other"]), load, again, other), *flags)
        self.assert_dirty(volumes["load"], 80, 80.1)
        over = SLOTS - 150 - volumes["load"]["dirty_bytes"] // BLOCK
        self.assertEqual([(volumes[name]["over_share_blocks"], volumes[name]["origin"]["writes"])
                          for name in ("load", "other")], [(over, over), (0, 0)])
        self.assert_dirty(self.volumes(joined(load), *flags)["load"], 85, 86)

    def test_only_the_volume_with_much_dirty_data_is_cleaned(self):
        """It is silent by the time that the other takes the pool over the low mark."""
        volumes = self.volumes(joined(spread("much", SLOTS * 45 // 100, kind="Write"),
                                      spread("little", SLOTS // 5, 100, kind="Write"),
                                      [row(500, 0, host="little")]), *WRITE_BACK)
        self.assert_dirty(volumes["much"], 26, 31)
        self.assertEqual(volumes["little"]["origin"]["writes"], 0)

    def left_dirty(self, reads, *arguments, also=()):
        """How many of its 100 dirty blocks a volume still has after another has only read."""
        trace = joined(spread("quiet", 100, kind="Write"), spread("busy", reads, 20, 0.02), also)
        return self.volumes(trace, *WRITE_BACK, *arguments)["quiet"]["dirty_bytes"] // BLOCK

    def test_a_silent_volume_is_cleaned_while_another_keeps_the_pool_full(self):
        for copies in 1, 2:
            self.assertEqual(self.left_dirty(4 * SLOTS, "--set", f"dirty_copies={copies}"), 0)

    def test_it_keeps_its_dirty_data_if_there_is_room_or_the_low_mark_is_100(self):
        self.assertEqual(self.left_dirty(SLOTS // 2), 100)
        self.assertEqual(self.left_dirty(4 * SLOTS, "--set", "dirty_low=100",
                                         "--set", "dirty_high=100"), 100)

    def test_a_volume_is_silent_after_five_seconds(self):
        for gap, left in (4.9, 100), (6, 0):
            reads = [row(i * gap, 0, host="quiet") for i in range(1, 25)]
            self.assertEqual(self.left_dirty(4 * SLOTS, also=reads), left)

    def test_past_its_share_a_volume_is_cleaned_below_the_high_mark(self):
        """The pool is never idle, and the volume never silent."""
        load = spread("load", SLOTS - 100, gap=0.05, kind="Write")
        volumes = self.volumes(joined(present(["other"]), load), *WRITE_BACK,
                               "--set", "dirty_high=100")
        self.assert_dirty(volumes["load"], 70, 80.1)
        cleaned = volumes["load"]["origin"]["writes"] - volumes["load"]["over_share_blocks"]
        self.assertGreater(cleaned, 50)

    def test_every_cleaner_finds_its_blocks_among_many(self):
        """There are more than one sweep holds, and each volume's lie together."""
        parts = [spread(host, 5000, 10 * i, 0.001, "Write") for i, host in enumerate("abc")]
        volumes = self.volumes(joined(*parts, [row(1000, 1, host="a")]), "--cache-size", "2G",
                               "--set", "mode=writeback", "--set", "dirty_low=0")
        self.assertEqual([(each["dirty_bytes"], each["origin"]["written_bytes"])
                          for each in volumes.values()], [(0, 5000 * BLOCK)] * 3)

    def test_the_oracle_foresees_every_volume(self):
        """The blocks that become hot are all on one member."""
        hot = [row(10 + i / 500, i % 8 * 4000, host="b") for i in range(2000)]
        run = self.run_of(joined(present("a"), spread("b", 32, 1), hot), "--rebalance", "oracle",
                          "--policy", "round-robin", "--ssd", "latency=1ms,at-once=1",
                          "--set", "prefetch_kib=0")
        self.assertGreater(run["rebalancing"]["moved_blocks"], 0)


class Reports(Volumes):
    TRACE = joined(spread("a", 10), spread("b", 30, kind="Write"), spread("b", 20, 5, first=99))

    def test_the_pool_is_the_sum_of_its_volumes(self):
        run = self.run_of(self.TRACE, "--cache-size", "1M")
        origins = [each["origin"] for each in run["volumes"]]
        for key in "reads", "writes", "read_bytes", "written_bytes", "busy_seconds":
            self.assertAlmostEqual(run["origin"][key], sum(each[key] for each in origins))
        self.assertAlmostEqual(run["origin"]["utilisation"],
                               sum(each["utilisation"] for each in origins) / 2)
        self.assertEqual(*(sum(each["used_bytes"] for each in run[key])
                           for key in ("volumes", "members")))

    def test_tables_of_volumes_are_for_several(self):
        text = self.sim(self.TRACE, *WRITE_BACK, "--html", self.page, "-").stdout
        self.assertRegex(text, r"\nVolume .*\nb_0 +3\.1 MiB +1\.9 MiB +0 .*\na_0 +640 KiB +0 B ")
        self.assertRegex(text, r"\nOrigin of .*\nb_0 .* 20 +0 .*\na_0 .* 10 +0 ")
        self.assertIn("Origin of", self.page.read_text())
        self.assertNotRegex(self.sim(row(0, 0), "-").stdout, "Volume|Origin of|origins")

    def test_as_many_volumes_as_a_pool_has_and_no_more(self):
        rows = [row(i / 100, 0, host=f"h{i}") for i in range(1025)]
        most = joined(rows[:-1])
        run = self.run_of(most)
        self.assertEqual([[each["reads"] for each in run[key]] for key in ("volumes", "streams")],
                         [[1] * 1024] * 2)
        self.assertRegex(self.sim(most, "-").stdout, r"\nBusiest volumes .*\n(h.*\n){16}\n")
        self.assertRegex(self.sim(joined(rows), "-", status=1).stderr,
                         "-:1025: .*more volumes than the 1024 of a pool")
        (self.directory / "more").write_text(rows[-1])
        self.assertRegex(self.sim(most, "-", "more", status=1).stderr,
                         "more: .*more volumes than the 1024 of a pool")


if __name__ == "__main__":
    unittest.main()
