#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the cases catch a random sample of small mistakes in the data path and recovery
# Slow: yes
#
# See mutation.py, or --help. Documentation/testing.rst says how the sample was drawn.

import sys

from mutation import LEFT_OUT, NEGATED, Mutant, case, main

OOPS = "BUG: kernel NULL pointer dereference"
HANG = "FAIL: run-case took more than"

# In the order in which they were drawn.
SAMPLE = [
    Mutant("clean-copy-kept", "cache/block.c",
           "aclb_copy_forget_clean(block, slot, aclb_valid(slot))", LEFT_OUT,
           case("mirror-copies", 30), "FAIL: rig_shows used_bytes"),
    Mutant("shard-not-locked", "io/readahead.c", "spin_lock_irq(&shard->lock)", LEFT_OUT,
           case("scan-races"), "BUG: scheduling while atomic"),
    Mutant("fetch-never-ends", "io/fill.c",
           "end_fetch(container_of(transfer, struct aclb_fill, transfer), "
           "!transfer->origin_status)", LEFT_OUT,
           case("sector-validity", 20), HANG),
    Mutant("no-copy-is-best", "io/read.c",
           "!best || cost_of(io->pool, slot) < cost_of(io->pool, best)", NEGATED,
           case("fill"), "FAIL: reads of the origin"),
    Mutant("plain-write-as-fua", "io/write.c", "!r && ({io->opf & REQ_FUA})", ("&", "|"),
           case("loss-during-write"), "FAIL: a write that asked for no flush has failed"),
    Mutant("mirrors-not-wanted", "health/health.c",
           "WRITE_ONCE(health->needs_mirrors, "
           "totals->counts.lone_sectors && health->dirty_copies > 1)", LEFT_OUT,
           case("mirror-rebuild", 30), "FAIL: rig_shows members=FAA lone_bytes=0"),
    Mutant("no-rescue-sources", "health/rescue.c", "WRITE_ONCE(rescue->sources, sources)", LEFT_OUT,
           case("member-blips"), "FAIL: rig_shows state=degraded lost_bytes=0 rescue_bytes=0"),
    Mutant("joins-other-cgroup", "io/fill.c", "fill->submitter.css != io->submitter.css", NEGATED,
           case("streams-charged", 40), "FAIL: rig_ended"),
    Mutant("failed-fill-valid", "io/fill.c",
           "fill->storing && !fill->transfer.failed && "
           "aclb_slot_on(fill->slot, aclb_working_members(pool))", ("failed &&", "failed ||"),
           case("fill-errors"), "FAIL: wrong data in"),
    Mutant("clean-called-dirty", "cache/block.c", "| ({dirty} ? sectors[i]",
           ("dirty", "true"),
           case("restart-unclean"), "FAIL: /dev/td-origin from sector 8192"),
    Mutant("phantom-target", "background/copy_batch.c", "item->nr_targets = {0}", ("0", "1"),
           case("cleaner-order"), OOPS),
    Mutant("claim-not-noted", "cache/block.c",
           "slot->flags |= ACLB_SLOT_CHANGED | ACLB_SLOT_CLAIMED", LEFT_OUT,
           case("mirror-copies", 30), "expected: used_bytes=.* dirty_bytes=1048576"),
    Mutant("drained-at-once", "health/health.c",
           "!(kept & BIT(member->id)) && !aclb_member_used_slots(member)", ("&&", "||"),
           case("member-write-errors", 80), "FAIL: rig_shows members=EA dirty_bytes=131072"),
    Mutant("nowait-written-twice", "io/write.c", "{unlikely(*status)} && io->nowait",
           ("*status", "true"),
           case("nowait"), "FAIL: sectors written to the member"),
    Mutant("record-never-done", "health/health.c",
           "if ({READ_ONCE(pool->cache.members.failed) != failed})", NEGATED,
           case("sector-validity", 20), HANG),
    Mutant("valid-bits-unread", "metadata/slot_table.c",
           "bitmap_from_arr64(valid, record->valid, cache->block_sectors)", LEFT_OUT,
           case("writeback-group-commit"), "FAIL: "),
    Mutant("avoided-member-read", "cache/block.c", "members & working", ("&", "|"),
           case("member-read-errors", 30), HANG),
    Mutant("witnesses-kept", "health/health.c", "pool->supers->outdated = true", LEFT_OUT,
           case("origin-overwritten"), "wrong origin"),
    Mutant("record-unwanted", "metadata/index_load.c",
           "!(aclb_block_members(&block, ACLB_SLOT_CLAIMED) & rivals)", LEFT_OUT,
           case("writeback-group-commit"), "FAIL: "),
    Mutant("targets-kept", "io/write_targets.c",
           "aclb_write_drop_targets(io, block)", LEFT_OUT,
           case("writeback-falls-back"), "FAIL: wrong data in 0.8 of /dev/mapper/pool"),
    Mutant("dirty-counted-twice", "cache/block.c", "count_dirty(block, -1)", LEFT_OUT,
           case("mirror-copies", 30), "FAIL: rig_shows cleaning=0"),
    Mutant("risk-not-lessened", "health/health.c",
           "if ({pool->config->values.dirty_copies > pool->health->dirty_copies})", LEFT_OUT,
           case("ordering-mirrors"), "FAIL: ssd. has no mirror"),
    Mutant("batch-never-waits", "background/copy_batch.c",
           "!aclb_range_lock_take(&block, &item->range, needs) && timeout", NEGATED,
           case("cleaner-busy-block", 30), "FAIL: rig_wrote origin"),
    Mutant("busy-member-blamed", "io/read.c", "DM_ENDIO_DONE; if ({io->nowait})", NEGATED,
           case("nowait"), "expected: 0 0"),
    Mutant("targets-not-chosen", "io/write.c",
           "aclb_range_lock_take(&block, &io->range, ACLB_NEEDS_COPIES) && "
           "aclb_write_choose_targets(io, &block)", ("&&", "||"),
           case("writeback-stuck-origin"), OOPS),
    Mutant("no-fill-used", "io/fill_run.c", "if ({fill} && !fill->slot)", ("fill", "(void *)1"),
           case("prefetch-races"), OOPS),
    Mutant("stopped-taken-for-in-use", "health/health.c",
           "|| (({health->recorded.flags & ACLB_SUPER_IN_USE})", ("&", "|"),
           case("loss-while-suspended"), "FAIL: dd .*\\n.*expected: failure"),
    Mutant("shards-overrun", "io/readahead.c",
           "i < ACLB_NR_SHARDS && atomic_read(&volume->nr_readaheads)", ("&&", "||"),
           case("scan-races", 60), "RIP: .*(aclb_readahead_end_all|spin_lock)"),
    Mutant("new-copy-refused", "background/relocate.c", "if ({!slot}) return false", NEGATED,
           case("mirror-rebuild", 30), "FAIL: rig_shows members=FAA lone_bytes=0"),
    Mutant("superblock-ahead", "health/health.c", "aclb_commit(pool, aclb_working_members(pool))",
           LEFT_OUT,
           case("ordering-superblock"), "FAIL: wrong data in 0.256"),
]

# For checks that expect nothing to happen, and so could pass by accident.
CHOSEN = [
    Mutant("idle-flush-fails", "io/flush.c", "aclb_io_complete(io, {BLK_STS_OK}); return",
           ("OK", "IOERR"),
           case("writeback-flush"), "FAIL: rig_flush has failed"),
    Mutant("flushed-again", "metadata/commit.c",
           "test_and_clear_bit(ACLB_COMMIT_DATA, &member->slots->commit_state)", ("and_clear_", ""),
           case("writeback-flush"), "FAIL: flushed, a second time"),
]

# What a reload that keeps the index rests on.
RELOADS = [
    Mutant("index-not-kept", "pool/assemble.c", "keep && is_untouched(pool, probe)", LEFT_OUT,
           case("reload-keeps-index"), "FAIL: sectors reread"),
    Mutant("wear-not-carried", "pool/bind.c", "aclb_member_wear_bytes(other)", LEFT_OUT,
           case("reload-keeps-index"), "FAIL: the wear of ssd1"),
    Mutant("chains-not-rehashed", "cache/index.c", "rehash_chain(index, shard, buckets[i])",
           LEFT_OUT, case("reload-keeps-index"), "FAIL: wrong data"),
    Mutant("chunks-renumbered", "cache/index.c", "if ({!numbered})", ("!numbered", "true"),
           case("reload-large"), "FAIL: wrong data|BUG: "),
    Mutant("stopped-origin-trusted", "pool/origin_check.c",
           "aclb_fingerprint_match(volume, known, NULL)", LEFT_OUT,
           case("reload-rereads"), "origin has changed"),
    Mutant("paused-origin-trusted", "pool/volume_run.c", "entry->paused_by == current->pid",
           ("==", "!="), case("reload-rereads"), "FAIL: wrong data"),
    Mutant("older-member-trusted", "pool/assemble.c",
           "{aclb_member_has_records(member)} && probe->infos[member->position].super", LEFT_OUT,
           case("reload-rereads"), "FAIL: wrong data"),
    Mutant("swapped-members-trusted", "pool/assemble.c", "|| {probe->members_changed}", LEFT_OUT,
           case("reload-rereads"), "FAIL: wrong data"),
    Mutant("new-drives-ignored", "pool/bind.c", "aclb_member_has_records(other)", LEFT_OUT,
           case("reload-rereads"), "FAIL: rig_shows drives=1"),
]

# What keeps volumes apart, and a change of members safe.
VOLUMES = [
    Mutant("zeroes-sweep-another", "io/erase.c",
           "aclb_pool_sweep(volume->pool, volume->base + from, volume->base + to, action)",
           ("volume->base + from, volume->base + to", "from, to"),
           case("volumes-apart"), "FAIL: (wrong data|the status of a)"),
    Mutant("number-reused-dirty", "pool/detach.c",
           "aclb_entry_sweep(pool, entry, 0, ACLB_SWEEP_DROP_ALL)", LEFT_OUT,
           case("volumes-apart"), "FAIL: wrong data"),
    Mutant("bypass-believed", "pool/volume.c",
           "aclb_entry_sweep(pool, entry, 0, ACLB_SWEEP_DROP_ALL)", LEFT_OUT,
           case("volumes-apart"), "expected: mode=writethrough used_bytes=0"),
    Mutant("origin-under-new-name", "pool/origin_check.c", "check_unknown(volume, info, refusal)",
           LEFT_OUT, case("volumes-origins"), "FAIL: dmsetup create other"),
    Mutant("origin-awaited-locked", "pool/volume_run.c", "{stop_work(volume)}; if",
           ("volume)", "volume), mutex_lock(&volume->pool->lock), "
            "blkdev_issue_flush(origin->dev->bdev), mutex_unlock(&volume->pool->lock)"),
           case("volumes-hung", 60), "FAIL: rig_ended"),
    Mutant("renamed-while-dirty", "pool/registry.c",
           'strcmp(claim->volume ?: "", old->volume ?: "")', LEFT_OUT,
           case("volumes-origins"), "FAIL: dmsetup reload a"),
    Mutant("move-awaits-origin", "background/copy_batch.c", "{batch->volume} ? ACLB_NEEDS_ORIGIN",
           ("batch->volume", "(void *)batch"), case("volumes-hung", 60), "FAIL: prints 0 pool_get"),
    Mutant("dirty-room-unshared", "io/write_targets.c", "{READ_ONCE(io->volume->crowded)} || io->",
           LEFT_OUT, case("volumes-share"), "FAIL: a's dirty data"),
    Mutant("silence-unnoticed", "background/pending_work.c", "is_silent(volume)", LEFT_OUT,
           case("volumes-share", 80), "FAIL: gave_way"),
    Mutant("pool-stops-early", "pool/run.c", "if ({!pool->users.running}) stop_pool",
           ("!pool->users.running", "true"), case("volumes-first", 60), "expected: write_back=1"),
    Mutant("failure-inherited", "pool/membership.c",
           "aclb_health_forget_member(change->pool, member)", LEFT_OUT,
           case("member-live", 80), "must be drained before it can leave"),
]

PAGES = [
    Mutant("torn-page-believed", "metadata/ledger_load.c", "!data_matches(reader, nr, record)",
           LEFT_OUT, case("pages-torn"), "FAIL: wrong data in 0.128"),
    Mutant("lone-page-believed", "metadata/ledger_load.c", "if (mirrored) {drop_lone(block)}",
           LEFT_OUT, case("pages-torn"), "expected: dirty_bytes=4096 lone_bytes=0"),
    Mutant("older-page-uncovered", "metadata/ledger_page.c",
           "!{aclb_cell_hides_claim(block, cell)}", LEFT_OUT,
           case("pages-retire"), "FAIL: wrong data in 0.128"),
    Mutant("older-page-dropped-early", "cache/cells.c", "&= {is_durable(cell)}",
           ("is_durable(cell)", "true"), case("pages-retire"), "FAIL: wrong data in 0.128"),
    Mutant("older-drop-put-off", "cache/cells.c",
           "|| {(cell->flags & ACLB_CELL_CHANGED)})) continue", LEFT_OUT,
           case("pages-retire"), "FAIL: wrong data in 0.128"),
    Mutant("claim-after-data", "io/write.c", "{claim_early(io)}; for", LEFT_OUT,
           case("pages-round-trip", 40), "FAIL: prints .* td_count ssd0 fuas"),
    Mutant("dead-cells-kept", "io/write.c",
           "aclb_commit_ahead(pool, targets, block.dead_cells > ACLB_MANY_DEAD_CELLS)", LEFT_OUT,
           case("pages-dense"), "FAIL: (KiB used|writes to the origin)"),
    Mutant("pages-not-moved", "background/relocate_cells.c", "append_sectors(item, clean, false)",
           LEFT_OUT, case("pages-members"), "FAIL: reads of the origin"),
    Mutant("clean-awaits-lost", "background/cleaner.c", "aclb_has_stranded(volume->pool)", LEFT_OUT,
           case("pages-members", 60), "FAIL: rig_shows cleaning=0"),
    Mutant("purge-unrecorded", "health/health.c",
           "(state->may_be_dirty && pool->health->rescue.purging)", LEFT_OUT,
           case("mirror-large"), "expected: failure"),
]

# What keeps a large or a full pool going.
SCALE = [
    Mutant("read-twice", "pool/assemble.c", "date_readings(table, probe)", LEFT_OUT,
           case("restart-reads-once"), "FAIL: sectors read"),
    Mutant("damage-reused", "pool/assemble.c", "reusable = {!reading->findings.damaged_sectors}",
           ("!reading->findings.damaged_sectors", "true"),
           case("restart-reads-once"), "FAIL: wrong data"),
    Mutant("flags-inherited", "cache/slots.c", "if ({slots->count}) make_all_free",
           ("slots->count", "aclb_clock_used(&slots->clock)"),
           case("reload-after-failure"), "FAIL: rig_shows warming_bytes"),
    Mutant("no-overlap", "background/cleaner.c", "turn->depth > 1", LEFT_OUT,
           case("cleaner-overlaps"), "FAIL: held_in_all 64"),
    Mutant("not-throttled", "io/write_targets.c", "if ({awaits_cleaner(io, block)} ||", LEFT_OUT,
           case("cleaner-throttles"), "FAIL: ms until the write"),
    Mutant("near-throttled", "background/throttle.c", "{throttle->last = sector};", LEFT_OUT,
           case("cleaner-throttles"), "FAIL: ms until one of two"),
    Mutant("throttled-for-ever", "background/throttle.c",
           "mod_delayed_work(wq, &throttle->lapse, PATIENCE)", LEFT_OUT,
           case("cleaner-throttles"), "FAIL: rig_ended"),
    Mutant("stream-takes-all", "io/write_targets.c", "{io->advice.streams} && READ_ONCE", LEFT_OUT,
           case("writeback-streams"), "FAIL: percent of the pool"),
]

# What going on without a silent member rests on.
SILENCE = [
    Mutant("never-abandoned", "health/watchdog.c", "aclb_member_abandon(member)", LEFT_OUT,
           case("member-hangs", 90), "FAIL: rig_ended"),
    Mutant("lone-expelled", "health/watchdog.c",
           "(READ_ONCE(pool->health->recorded.flags) & ACLB_SUPER_LONE)", LEFT_OUT,
           case("member-hangs-needed", 90), "FAIL: rig_shows state=degraded members=AA"),
    Mutant("mirrors-expelled", "health/watchdog.c", "answering == others", ("==", "<="),
           case("member-hangs-needed", 90), "FAIL: rig_shows members=AAA"),
    Mutant("late-read-cleaned", "transfer/buffer.c", "page_count(old) == 1", ("== 1", "> 0"),
           case("member-hangs"), "FAIL: wrong data"),
    Mutant("late-superblock", "metadata/superblock.c", "renew_scratch(pool->table)", LEFT_OUT,
           case("member-hangs"), "is a duplicate"),
]

# What checksums, and clean data after a crash, rest on.
CHECKSUMS = [
    Mutant("slots-unverified", "transfer/retrieval.c", "verify_sums(retrieval, piece, bad)",
           LEFT_OUT, case("sums-mirrors"), "FAIL: wrong data"),
    Mutant("cells-unverified", "transfer/retrieval.c", "!= {source->cell_checksum}",
           ("source->cell_checksum", "source->cell_checksum && false"),
           case("sums-mirrors"), "FAIL: wrong data"),
    Mutant("address-left-out", "format/annex.h", "aclb_crc32c({seed}, data",
           ("seed", "seed & 0"), case("sums-clean"), "FAIL: wrong data"),
    Mutant("rot-unlisted", "background/copy_batch.c", "note_rot(item)", LEFT_OUT,
           case("sums-lone"), "expected: state=failed"),
    Mutant("mirror-unmended", "background/relocate.c",
           "aclb_slot_on(item->targets[i], item->blamed)", LEFT_OUT,
           case("sums-mend"), "expected: checksum_errors"),
    Mutant("overwritten-while-settled", "metadata/sums.c", "is_in_the_way(cache, slot, sectors)",
           LEFT_OUT, case("sums-cut"), "expected: checksum_errors=0"),
    Mutant("marks-ignored", "metadata/index_load.c",
           "aclb_entry_is_marked(span->warm, "
           "aclb_address_sector(aclb_block_start(cache, slot->block)))", LEFT_OUT,
           case("warm-crash"), "FAIL: wrong data"),
    Mutant("doubt-forgotten", "health/health.c", "state->flags |= ACLB_SUPER_DOUBTED", LEFT_OUT,
           case("warm-crash"), "FAIL: wrong data"),
    Mutant("bare-origin-unnoticed", "pool/volume_run.c", "!aclb_fingerprint_is_intact(volume)",
           LEFT_OUT, case("warm-crash"), "FAIL: wrong data"),
    Mutant("witness-not-retracted", "metadata/intents.c", "!{aclb_witness_retract(pool)}",
           LEFT_OUT, case("warm-witness"), "FAIL: wrong data"),
    Mutant("witness-not-told", "health/health.c",
           "if (!vouched || {vouched != pool->witness->members})",
           ("vouched != pool->witness->members", "!pool->witness->members"),
           case("warm-witness", 60), "holds 0 requests"),
]

sys.exit(main(SAMPLE + CHOSEN + RELOADS + VOLUMES + PAGES + SCALE + SILENCE + CHECKSUMS))
