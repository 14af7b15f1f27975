#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""In aclb-sim, small scattered data is kept as pages, and takes only their room."""

import random
import unittest

from simulator import BLOCK, Case, row

PAGE = 4096
FAR = 1 << 40
WRITE_BACK = ("--set", "mode=writeback")
MIRRORED = (*WRITE_BACK, "--set", "dirty_copies=2")
NO_PRICE = ("--set", "write_price=0")
NO_PREFETCH = ("--set", "prefetch_kib=0")
PAUSE = None


def trace_of(requests):
    """Each is a kind, an offset and a size; or a pause.  The disk keeps up with them."""
    rows, ticks = [], 128166372000000000
    for request in requests:
        ticks += 200000 if request else 10 ** 10
        if request:
            rows.append("{},box,0,{},{},{},1\n".format(ticks, *request))
    return "".join(rows)


def apart(kind, numbers, size=PAGE, shift=0):
    """One request in every 256 KiB."""
    return [(kind, number * 4 * BLOCK + shift, size) for number in numbers]


def ssd_bytes(run):
    return sum(each["written_bytes"] for each in run["members"])


class Pages(Case):
    def play(self, requests, *arguments):
        return self.run_of(trace_of(requests), *arguments)

    def gain(self, figure, before, then, *arguments):
        return figure(self.play(before + then, *arguments)) - figure(self.play(before, *arguments))

    def hit_ratio(self, before, then, *arguments):
        return self.gain(lambda run: run["read_hits"], before, then, *arguments) / len(then)

    def room(self, requests, *arguments):
        """The number of pages, and of whole blocks."""
        run = self.play(requests, *arguments)
        paged = run["page_log"]["page_bytes"]
        return paged / PAGE, (run["volumes"][0]["used_bytes"] - paged) / BLOCK


class Writes(Pages):
    def test_a_small_write_takes_a_page_at_any_alignment(self):
        for shift in 0, 512, 61 * 512:
            writes = apart("Write", range(100), shift=shift)
            for arguments, pages in ((), 100), (WRITE_BACK, 100), (MIRRORED, 200):
                self.assertEqual(self.room(writes, *arguments), (pages, 0))
            for size, ratio in (PAGE, 1), (PAGE + 512, 0):
                self.assertEqual(self.hit_ratio(writes, apart("Read", range(100), size, shift),
                                                *NO_PREFETCH), ratio)

    def test_the_baseline_and_a_pool_with_no_ram_for_pages_have_none(self):
        for arguments in ("--policy", "lru"), ("--set", "page_ram_mib=0"):
            self.assertEqual(self.room(apart("Write", range(100)), *arguments), (0, 100))

    def test_overwritten_pages_give_their_room_back(self):
        writes = apart("Write", [*range(800), *random.Random(1).choices(range(800), k=8000)])
        log = self.play(writes, *WRITE_BACK)["page_log"]
        # Each member may have 64 dead cells, and a sixteenth more.
        self.assertTrue(800 < log["page_bytes"] / PAGE < 1130)
        self.assertLess(log["segment_bytes"], 1500 * PAGE)

    def test_a_block_has_few_dead_cells_and_none_once_it_is_clean(self):
        writes = [("Write", 0, PAGE)] * 200
        self.assertLessEqual(self.room(writes, *WRITE_BACK)[0], 1 + 32)
        self.assertEqual(self.room([*writes, PAUSE, ("Read", 0, PAGE)], *WRITE_BACK,
                                   "--set", "dirty_low=0", "--set", "dirty_high=100"), (1, 0))

    def test_a_block_has_one_kind_of_dirty_data(self):
        small, whole = ("Write", PAGE, PAGE), ("Write", 0, BLOCK)
        self.assertEqual(self.room([small, whole], *WRITE_BACK), (17, 0))
        self.assertEqual(self.room([whole, small], *WRITE_BACK), (0, 1))

    def test_an_empty_segment_is_freed(self):
        run = self.play(apart("Write", range(100)) + apart("Write", range(100), BLOCK))
        self.assertEqual(run["page_log"]["segment_bytes"], 0)

    def test_past_the_budget_writes_take_whole_blocks(self):
        """A MiB is for 16 ledgers, and an eighth of their cells is spare."""
        run = self.play(apart("Write", range(36000)), "--members", "1", "--set", "page_ram_mib=1")
        self.assertEqual(run["page_log"]["ledger_bytes"], 16 * BLOCK)
        self.assertTrue(14 <= run["page_log"]["page_bytes"] / (2048 * PAGE) < 15)
        self.assertEqual(run["moves"]["promoted_blocks"], 36000)

    def test_a_page_of_the_ledger_is_written_for_128_claims(self):
        run = self.play(apart("Write", range(512)), "--members", "1", *WRITE_BACK)
        self.assertEqual(ssd_bytes(run), BLOCK + (512 + 4) * PAGE)


class Cleaning(Pages):
    def test_just_what_was_written_is_cleaned_and_one_copy_stays(self):
        rng, sectors, writes = random.Random(1), set(), []
        for _ in range(1500):
            first, count = rng.randrange(40000), rng.choice((1, 3, 8, 8, 20, 200))
            sectors.update(range(first, first + count))
            writes.append(("Write", first * 512, count * 512))
        reads = [("Read", offset, size) for _, offset, size in writes]
        # The cleaner waits for the pause.
        flags = (*MIRRORED, "--set", "dirty_low=0", "--set", "dirty_high=100")
        run = self.play([*writes, PAUSE, *reads], *flags)
        self.assertEqual(run["origin"]["written_bytes"], len(sectors) * 512)
        self.assertEqual((run["read_hit_ratio"], run["volumes"][0]["dirty_bytes"]), (1, 0))
        self.assertEqual(self.room([*apart("Write", range(100)), PAUSE, ("Read", 0, PAGE)],
                                   *flags), (100, 0))

    def test_dirty_segments_count_towards_the_marks(self):
        run = self.play([*apart("Write", range(1500)), PAUSE, ("Read", 0, PAGE)], *WRITE_BACK,
                        "--cache-size", "8M")
        self.assertTrue(2 << 20 < run["volumes"][0]["dirty_bytes"] <= 4 << 20)

    def test_volumes_are_cleaned_though_their_pages_would_pack_below_the_mark(self):
        """New dirty pages fill the holes among clean ones, and so claim many segments."""
        rng = random.Random(1)
        trace = "".join(row(i / 50, rng.randrange(200 if i % 5 else 1 << 20) * 4, "Write", PAGE,
                            "ab"[i % 2]) for i in range(30000))
        for volume in self.run_of(trace, *WRITE_BACK, "--cache-size", "16M")["volumes"]:
            self.assertLess(volume["over_share_blocks"], 150)


class Reads(Pages):
    SMALL = ("--cache-size", "8M", *NO_PREFETCH)
    # It fills that pool, and shows that the stream does not come back to its blocks.
    SCATTERED = apart("Read", range(1000), shift=FAR)

    def test_hot_pages_hit_in_a_pool_that_their_blocks_would_overflow(self):
        rng, pages = random.Random(1), range(8192)
        before = apart("Read", [*pages, *rng.choices(pages, k=len(pages))])
        then = apart("Read", rng.sample(pages, len(pages)))
        pool = ("--cache-size", "128M")
        self.assertEqual(self.hit_ratio(before, then, *pool), 1)
        self.assertLess(self.hit_ratio(before, then, *pool, "--set", "page_ram_mib=0"), 0.3)

    def test_a_small_miss_fetches_the_pages_that_it_touches(self):
        self.assertEqual(self.gain(lambda run: run["origin"]["read_bytes"], self.SCATTERED,
                                   apart("Read", range(50), shift=512), "--cache-size", "8M",
                                   *NO_PRICE),
                         50 * 2 * PAGE)

    def test_a_stream_that_comes_back_to_its_blocks_gets_them_whole(self):
        reads = [("Read", number * 4 * BLOCK + page * PAGE, PAGE)
                 for number in range(1000) for page in (9, 2)]
        self.assertEqual(self.play(reads, *self.SMALL)["read_hits"], 1000)
        self.assertGreater(self.hit_ratio(self.SCATTERED, reads, *self.SMALL), 0.45)

    def test_a_slot_and_a_page_make_a_hit_together(self):
        whole, write = ("Read", 0, BLOCK), ("Write", PAGE, PAGE)
        run = self.play([whole, PAUSE, write, whole], *WRITE_BACK)
        self.assertEqual((run["read_hits"], run["origin"]["reads"]), (1, 1))
        self.assertEqual(sum(each["reads"] for each in run["members"]), 3)

    def test_such_a_hit_is_a_use_of_the_slot(self):
        hot = apart("Read", range(20), 2 * PAGE)
        load = hot + apart("Write", range(20))
        for start in range(0, 1000, 20):
            load += hot + apart("Read", range(start, start + 20), 8 * PAGE, FAR)
        self.assertEqual(self.play(load, *self.SMALL, *WRITE_BACK)["read_hits"], 50 * 20)

    def test_a_whole_fill_replaces_clean_pages_but_not_dirty_ones(self):
        requests = [("Write", PAGE, PAGE), ("Read", 0, BLOCK)]
        self.assertEqual(self.room(requests), (0, 1))
        self.assertEqual(self.room(requests, *WRITE_BACK), (1, 1))

    def test_eviction_takes_the_pages_that_are_not_read(self):
        """The hot ones share their segments with cold ones."""
        hot, load = apart("Read", range(0, 1000, 10)), apart("Write", range(1000))
        for start in range(1000, 9000, 200):
            load += hot + apart("Write", range(start, start + 200))
        pool = (*self.SMALL, *NO_PRICE)
        self.assertEqual(self.play(load, *pool)["read_hit_ratio"], 1)
        self.assertLess(self.hit_ratio(load, apart("Read", range(5, 1000, 10)), *pool), 0.05)


class Reports(Pages):
    def test_the_setting_is_auto_or_a_number(self):
        runs = self.report(trace_of(apart("Write", [0])), "--set", "page_ram_mib=auto,7")["runs"]
        self.assertEqual([run["settings"]["page_ram_mib"] for run in runs], ["auto", 7])

    def test_the_log_has_a_table(self):
        self.assertRegex(self.sim(trace_of(apart("Write", [0])), "-").stdout,
                         r"\nPage log .*\nat the end +4\.0 KiB +64\.0 KiB +256 KiB\n")


if __name__ == "__main__":
    unittest.main()
