#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: without any one of the target's ordering flushes, the cut tests fail
# Slow: yes
#
# Usage: flush-removal.py [NAME...]
#
# A copy of the module is given a parameter that leaves out one flush, FUA or
# commit. For each in turn, power is cut until data is seen to be lost.

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ACLB_BUILD", ROOT / "build")) / "flush-removal"

CUTS = "aclb-powercut --cuts 600 "
WRITEBACK = CUTS + "--mode writeback "
KERNEL_CRASH = "tests/selftest crash-then-cut"

# Name: file, text, the part of it to leave out (which then counts as 0), test.
REMOVALS = {
    "data-before-claim": (
        "metadata/commit.c", "aclb_member_flush(member)", None,
        WRITEBACK + "--scenario load"),
    "claim": (
        "metadata/commit.c", "? REQ_FUA : 0", "REQ_FUA", WRITEBACK + "--scenario load"),
    "members-at-stop": (
        "metadata/commit.c", "aclb_member_needs_flush(&pool->members[i])", None,
        CUTS + "--mode writethrough --scenario stop"),
    "origin-on-flush": (
        "device/origin.c", "aclb_origin_flush_now(origin, aclb_origin_ticket(origin))", None,
        CUTS + "--mode writethrough --scenario load"),
    "members-on-flush": (
        "io/flush.c", "aclb_commit(pool, aclb_working_members(pool))", None,
        WRITEBACK + "--scenario load"),
    "commit-on-fua": (
        "io/write.c", "aclb_commit(pool, io->to_commit)", None, WRITEBACK + "--scenario load"),
    "write-over-dirty": (
        "io/write.c", "io->over_dirty ? REQ_FUA : 0", "REQ_FUA", WRITEBACK + "--scenario mode"),
    "cleaning": (
        "background/copy_batch.c", "aclb_origin_flush_now(&pool->origin, ticket)", None,
        WRITEBACK + "--scenario clean"),
    "zeroes-over-dirty": (
        "io/erase.c", "aclb_origin_flush_now(&pool->origin, ticket)", None,
        WRITEBACK + "--scenario load"),
    "moved-data": (
        "background/relocate.c", "aclb_member_needs_flush(&pool->members[i])", None,
        WRITEBACK + "--scenario drain"),
    "moved-claim": (
        "background/relocate.c", "aclb_commit(pool, members)", None, WRITEBACK + "--scenario drain"),
    "kept-member": (
        "io/flush.c", "aclb_commit_needed(pool, READ_ONCE(pool->rescue.kept))", None,
        "tests/selftest member-blips"),
    "superblock": (
        "metadata/superblock.c", "REQ_FUA", None, CUTS + "--scenario restart"),
    "claims-before-superblock": (
        "health/health.c", "aclb_commit(pool, aclb_working_members(pool))", None,
        "tests/selftest ordering-superblock"),
    "new-table": (
        "metadata/slot_table.c", "aclb_member_flush(member)", None,
        WRITEBACK + "--scenario format"),
    "origin-at-stop": (
        "pool/lifecycle.c", "aclb_origin_flush_now(&pool->origin, aclb_origin_ticket(&pool->origin))",
        None, CUTS + "--mode writethrough --scenario stop"),
    "claims-at-start": (
        "pool/lifecycle.c", "aclb_commit(pool, aclb_working_members(pool))", None,
        "tests/selftest ordering-start"),
    "origin-at-start": (
        "pool/assemble.c", "aclb_origin_flush_now(&pool->origin, aclb_origin_ticket(&pool->origin))",
        None, KERNEL_CRASH),
    "members-at-start": (
        "pool/assemble.c", "aclb_member_flush(&pool->members[i])", None, KERNEL_CRASH),
}

# A test that fails leaves its devices behind.
GUEST = """
attempt() {
    modprobe -a dm-mod aclb-testdisk
    modprobe dm-aclb without="$2" || exit
    if $3 >/tmp/log 2>&1; then
        echo "$1: NOT NOTICED"
        status=1
    else
        echo "$1: noticed in $((SECONDS - began)) s: $(grep -m 1 FAIL /tmp/log)"
    fi
    began=$SECONDS
    dmsetup remove_all
    modprobe -r dm-aclb aclb-testdisk || exit
}
status=0 began=0
"""


def make_copy():
    source = BUILD / "source"
    shutil.rmtree(source, ignore_errors=True)
    for folder in "dm-aclb", "userspace":
        shutil.copytree(ROOT / folder, source / folder)
    for file in "Kbuild", "VERSION":
        shutil.copy(ROOT / file, source)

    for number, (name, (file, text, part, _)) in enumerate(REMOVALS.items(), 1):
        path = source / "dm-aclb" / file
        code = path.read_text()
        if code.count(text) != 1:
            sys.exit(f"{name}: {file} has '{text}' {code.count(text)} times, not once")
        part = part or text
        optional = f"(aclb_without == {number} ? (typeof({part}))0 : {part})"
        code = code.replace(text, text.replace(part, optional))
        path.write_text("extern int aclb_without;\n" + code)

    with open(source / "dm-aclb" / "target/target.c", "a") as target:
        target.write("int aclb_without;\nmodule_param_named(without, aclb_without, int, 0);\n")
    return source


def main(names):
    script = GUEST
    for name in names:
        script += f"attempt {name} {list(REMOVALS).index(name) + 1} '{REMOVALS[name][3]}'\n"
    environment = dict(os.environ, ACLB_SRC=str(make_copy()), ACLB_BUILD=str(BUILD))
    return subprocess.call([ROOT / "tools/vm/run", "--timeout", "7200", "--",
                            "bash", "-c", script + "exit $status"], env=environment)


sys.exit(main(sys.argv[1:] or REMOVALS))
