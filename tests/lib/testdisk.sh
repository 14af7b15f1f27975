# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Test disks: sparse RAM disks from aclb-testdisk.ko, each with its own volatile
# write cache. A flush makes durable the writes that completed before it was
# submitted, FUA only its own write. At a power cut, each other sector keeps its
# durable value or any later one. Discarded sectors read as zeroes.
#
#   td_create NAME SIZE [OPTION...]  makes /dev/td-NAME; SIZE is 512 to 1P bytes
#   td_set DISK OPTION...            DISK is NAME or /dev/td-NAME
#   td_erase DISK                    makes it blank again, durably
#   td_destroy DISK...               fails while a disk is open
#   td_destroy_all
#   td_cut [SEED [N [OPS]]]          cuts power to all disks: now, or in the
#                                    middle of the Nth operation from now
#   td_powered                       succeeds while power is on
#   td_restore                       power returns; calls off a cut still due
#   td_count DISK COUNTER
#   td_changes DISK...               writes plus discards, summed over the disks
#   td_wait_held DISK [N]            waits until the gates hold N (1) requests
#   td_release DISK                  opens both gates
#
# Options fixed at creation, with their defaults:
#   logical=512 physical=512  block sizes; unaligned I/O is a kernel warning
#   write_cache=1             with 0, a write is durable once it has completed
#   fua=1                     with 0, its queue says that it has no FUA of its own
#   discard=1 write_zeroes=1
#   streams=0                 write streams, on kernels that have them
#
# Options that td_set can change too:
#   size=BYTES
#   latency_us=0       random delays before and after data moves, which reorder
#                      I/O: half are nil, most others up to this, a few 16 times
#                      longer
#   completion=task    where I/O completes: task, softirq, hardirq or mixed
#   seed=N             for those two; by default it follows from the name
#   fail=MATCH         fails this I/O, changing nothing
#   status=medium      with this error: medium, path, ioerr (unspecified), target,
#                      nospc or protection. A cut gives medium.
#   fail_count=0       if not 0, so many fail, and then fail becomes none
#   buffer_align=0     if not 0, a buffer that begins elsewhere is invalid; the
#                      queue does not say so
#   lie=MATCH          such a read succeeds, with the first bit of each matching
#                      sector inverted; such a write or discard is acknowledged,
#                      and all of it is dropped
#   hold=MATCH         holds this I/O before its data moves
#   hold_done=MATCH    holds this I/O after its data has moved
#   keep=seeded        percentage of unflushed sectors that survive a cut; by
#                      default each cut's seed picks one, 0 to 100, for each disk
#   cache_size=16M     beyond this, the oldest unflushed writes become durable
#   ignore_flush=0 ignore_fua=0   acknowledges them and does nothing
#
# OPS is none, all, or a list such as read,write out of read, write (includes
# write-zeroes), flush, fua and discard. MATCH is OPS, or OPS@FIRST+COUNT for
# I/O that touches those sectors, which an empty flush never does. A gate lets
# go of whatever stops matching, and of everything at a cut.
#
# Counters, of requests submitted: reads, writes (includes zeroings), zeroings,
# flushes, fuas, discards, sectors_read, sectors_written, errors, lies; and of
# this moment: held, in_flight, and the priority of the last request.
# hints and streams have a bit for each that a write has had; 0 if the kernel has none.
# pages_touched is how many different pages have been read or changed since the
# last cut, but one that has never been written counts each time it is read.
#
# From C, write "create NAME size=BYTES OPTION...", "set NAME OPTION...",
# "erase NAME", "destroy NAME", "cut SEED [N [OPS]]" or "restore" to the file
# control in TD_SYSFS, and read the file powered beside it. Counters are in
# /sys/block/td-NAME/testdisk/.

TD_SYSFS=/sys/kernel/aclb_testdisk

td_control() {
	[ -d "$TD_SYSFS" ] || modprobe aclb-testdisk || return
	echo "$*" >"$TD_SYSFS/control" && return
	echo "testdisk refused: $*" >&2
	return 1
}

td_create() {
	td_control create "$1" "size=$2" "${@:3}"
}

td_set() {
	td_control set "${1#/dev/td-}" "${@:2}"
}

td_erase() {
	td_control erase "${1#/dev/td-}"
}

td_destroy() {
	local disk

	for disk; do
		td_control destroy "${disk#/dev/td-}" || return
	done
}

td_destroy_all() {
	local path

	[ -d "$TD_SYSFS" ] || return 0
	td_restore
	for path in /sys/block/td-*; do
		[ ! -e "$path" ] || td_destroy "${path#/sys/block/td-}" || return
	done
}

td_cut() {
	td_control cut "${1:-1}" "${@:2}"
}

td_powered() {
	[ "$(<"$TD_SYSFS/powered")" = 1 ]
}

td_restore() {
	td_control restore
}

td_count() {
	echo "$(<"/sys/block/td-${1#/dev/td-}/testdisk/$2")"
}

td_changes() {
	local disk sum=0

	for disk; do
		sum=$((sum + $(td_count "$disk" writes) + $(td_count "$disk" discards)))
	done
	echo "$sum"
}

td_wait_held() {
	local deadline=$((SECONDS + 30))

	until [ "$(td_count "$1" held)" -ge "${2:-1}" ]; do
		if [ "$SECONDS" -ge "$deadline" ]; then
			echo "$1 holds $(td_count "$1" held) requests, not ${2:-1}" >&2
			return 1
		fi
		sleep 0.02
	done
}

td_release() {
	td_set "$1" hold=none hold_done=none
}
