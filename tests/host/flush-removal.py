#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: without any one of the target's ordering flushes, a test shows the damage
# Slow: yes
#
# Each of these leaves out one flush, FUA or commit. See mutation.py, or --help.

import sys

from mutation import LEFT_OUT, Mutant, case, main

WRONG_DATA = "FAILED: .* wrong data"
REFUSED = "FAILED: .* loading the table failed"
# The long control run is the case powercut-full.
MANY_CUTS, FEW_CUTS = "--cuts 600", "--cuts 20"


def cuts(scenario, mode=None):
    return f"aclb-powercut {MANY_CUTS} --scenario {scenario}" + (f" --mode {mode}" if mode else "")


def removal(name, file, text, test, complaint=WRONG_DATA):
    return Mutant(name, file, text, LEFT_OUT, test, complaint, test.replace(MANY_CUTS, FEW_CUTS))


REMOVALS = [
    removal("data-before-claim", "metadata/commit.c", "aclb_member_flush(member)",
            cuts("load", "writeback")),
    removal("claim", "metadata/commit.c", "? 0 : {REQ_FUA}", cuts("load", "writeback")),
    removal("ledger-without-fua", "metadata/commit.c",
            "{aclb_member_needs_flush(member)}; flush_round", cuts("load", "writeback")),
    removal("written-data", "io/write_targets.c", "aclb_member_needs_flush(member)",
            cuts("load", "writeback")),
    removal("new-ledger", "metadata/lender.c", "REQ_FUA", cuts("format", "writeback"), REFUSED),
    removal("members-at-stop", "metadata/commit.c", "members) {aclb_member_needs_flush(member)}",
            cuts("stop", "writethrough")),
    removal("origin-on-flush", "device/origin.c",
            "aclb_origin_flush_now(origin, aclb_origin_ticket(origin))",
            cuts("load", "writethrough")),
    removal("members-on-flush", "io/flush.c", "io->to_commit & aclb_working_members(pool)",
            cuts("load", "writeback")),
    removal("commit-on-fua", "io/write.c", "aclb_commit_needed(pool, io->to_commit)",
            cuts("load", "writeback")),
    removal("write-over-dirty", "io/write.c", "over_dirty ? {REQ_FUA} : 0",
            cuts("mode", "writeback")),
    removal("cleaning", "background/copy_batch.c",
            "aclb_origin_flush_now(&batch->volume->origin, batch->ticket)",
            cuts("clean", "writeback")),
    removal("zeroes-over-dirty", "io/erase.c",
            "aclb_origin_flush_now(&volume->origin, ticket)", cuts("load", "writeback")),
    removal("moved-data", "background/relocate.c", "aclb_member_needs_flush(member)",
            cuts("drain", "writeback")),
    removal("moved-claim", "background/relocate.c", "aclb_commit(pool, members)",
            cuts("drain", "writeback")),
    removal("kept-member", "io/flush.c",
            "aclb_commit_needed(pool, READ_ONCE(pool->health->rescue.kept))",
            case("member-blips"), "FAIL: rig_flush\\n.*expected: failure"),
    removal("superblock", "metadata/superblock.c", "REQ_FUA", cuts("restart"), REFUSED),
    removal("claims-before-superblock", "health/health.c",
            "aclb_commit(pool, aclb_working_members(pool))",
            case("ordering-superblock"), "FAIL: wrong data in 0.256"),
    removal("marks", "metadata/intents.c", "REQ_FUA", cuts("warm")),
    removal("origin-before-unmarking", "background/unmark.c",
            "aclb_origin_flush_now(&volume->origin, aclb_origin_ticket(&volume->origin))",
            cuts("warm")),
    removal("records-before-unmarking", "background/unmark.c", "aclb_commit_pass(pool, false)",
            cuts("warm")),
    removal("new-table", "metadata/slot_table.c", "aclb_member_flush(member)",
            cuts("format", "writeback"), REFUSED),
    removal("origin-at-stop", "pool/volume_run.c",
            "&& {aclb_origin_flush_now(origin, aclb_origin_ticket(origin))}",
            cuts("stop", "writethrough")),
    removal("claims-at-start", "pool/run.c", "aclb_commit(pool, aclb_working_members(pool))",
            case("ordering-start"), "FAIL: rig_ended"),
    removal("origin-at-start", "pool/volume_run.c",
            "if ({aclb_origin_flush_now(origin, aclb_origin_ticket(origin))})",
            case("crash-then-cut"), "FAIL: wrong data in 0.512"),
    removal("members-at-start", "pool/assemble.c", "aclb_member_flush(member)",
            case("crash-then-cut"), "FAIL: wrong data in 0.512"),
]

sys.exit(main(REMOVALS))
