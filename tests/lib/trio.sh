# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The rig's pool with two more volumes. They are "a", on origin-a, which holds a0 bytes,
# and "b", on origin-b, which holds b0 bytes in sectors of 4 KiB. Each has 4 MiB.
#
#   trio_new SEATS [KEY VALUE...]    as rig_new
#   trio_attach VOLUME [KEY VALUE...]
#   trio_start SEATS [KEY VALUE...]  as rig_start
#   trio_stop, trio_crash
#   trio_dirty                       writes and flushes 100 KiB to the first volume, 64 KiB
#                                    of aa to a, and 32 KiB of bb to b, all at sector 0
#   trio_check [DEVICE_OF_A]         each of the three has that

trio_attach() {
	dmsetup create "$1" --table \
		"0 8192 aclb-volume $RIG_POOL /dev/td-origin-$1 $1${2+ $(($# - 1)) ${*:2}}"
}

trio_new() {
	local volume

	[[ ! -e /dev/mapper/a ]] || trio_stop
	rig_new "$@"
	td_create origin-a 4M keep=0
	td_create origin-b 4M keep=0 logical=4096 physical=4096
	for volume in a b; do
		sectors_write /dev/td-origin-$volume 0 8192 ${volume}0
		sync /dev/td-origin-$volume
		trio_attach $volume
	done
}

trio_start() {
	rig_start "$@" && trio_attach a && trio_attach b
}

trio_stop() {
	dmsetup remove a b pool
}

trio_crash() {
	td_cut
	trio_stop
	td_restore
}

trio_dirty() {
	sectors_write /dev/mapper/a 0 128 aa
	sectors_write /dev/mapper/b 0 64 bb
	rig_put 0 200
	sync /dev/mapper/{a,b,pool}
}

trio_check() {
	assert_sectors "${1:-/dev/mapper/a}" 0 "128xaa 128xa0"
	assert_sectors /dev/mapper/b 0 "64xbb 192xb0"
	rig_check 0 1024
}
