# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a tenant's pages are in segments that it is charged for, and others neither fill nor evict
# Needs: module:aclb-testdisk module:dm-aclb program:fio program:xfs_io

TENANT=(mode writethrough prefetch_kib 0 stream.db.range 0-16383 stream.db.partition_mib 1)

# each_block STEP COMMAND...: for the tenant's blocks, with @ for the offset and + for a neighbour's
each_block() {
	local commands=() block command

	for ((block = 0; block < 128; block += $1)); do
		for command in "${@:2}"; do
			command=${command/@/$((block * 64))k}
			commands+=(-c "${command/+/$((8192 + block * 64))k}")
		done
	done
	xfs_io -d "${commands[@]}" "$RIG_POOL"
}

churn() {
	fio_run "$RIG_POOL" --rw=randwrite --bs=4k --offset=8M --size=8M --io_size=5M --output=fio.log
}

has_segments() {
	assert_eq $(($(tenant_figure db used_bytes) / 65536)) "$1" "the tenant's slots"
}

all_hit() {
	local misses

	misses=$(tenant_figure db read_misses)
	each_block 1 'pread -q @ 4k'
	assert_eq "$(tenant_figure db read_misses)" "$misses" "the tenant's misses"
}

note "128 pages take eight segments, though a neighbour writes in between."
pages_new 01 "${TENANT[@]}"
pool_message pool member 1 drain
each_block 1 'pwrite -q @ 4k' 'pwrite -q + 4k'
has_segments 8
churn
all_hit

note "The holes in them are left for the tenant."
each_block 2 'fzero -k @ 4k'
churn
each_block 2 'pwrite -q @ 4k'
# The last few are not worth filling.
has_segments 9

note "They are still its own after a drain, and after a restart."
pool_message pool member 1 activate
pool_message pool member 0 drain
rig_awaits members=EA
has_segments 8
rig_stop
rig_start 01
has_segments 8

note "A new tenant takes over the segments that it reads."
pool_message pool stream db remove
pool_message pool stream db set range 0-16383
pool_message pool stream db set partition_mib 1
has_segments 0
all_hit
has_segments 8

note "Its small misses become pages too."
pages_new 0 "${TENANT[@]}"
churn
each_block 1 'pread -q @ 4k'
each_block 1 'pread -q @ 4k'
all_hit

note "A block with dirty pages gets any cell, when there is no other room."
pages_new 0 stream.db.range 8192-32767 stream.db.partition_mib 3
pages_scatter 16
rig_put 8192 8
dd if="$RIG_POOL" of=/dev/null bs=64k skip=128 count=64 iflag=direct status=none
rig_put 8 8
rig_is dirty_bytes=$((18 * 4096))
rig_check 0 128
