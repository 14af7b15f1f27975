# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: pinned blocks outlast other loads, writes, restarts and cuts, up to half of the pool
# Needs: program:fio module:aclb-testdisk module:dm-aclb

MIB=$((1 << 20))

# holds ANSWER FIRST COUNT
holds() {
	assert_eq "$(pool_message pool cached "$2" "$3")" "$1"
}

is_kept() {
	pins_churn "$RIG_POOL" 4 12 4
	pins_spares_origin rig_check 0 2048
	rig_is pinned_bytes=$MIB
}

pages_new 01 write_price 0 dirty_copies 2 dirty_low 0 dirty_high 0
rig_marks 100 100
rig_put 8 8
rig_put 1000 200
assert_eq "$(pool_message pool pin 0 1000 1024 1024)" \
	"bytes=$MIB cached_bytes=$MIB pinned_bytes=$MIB"
rig_put 300 8
rig_clean
pool_message pool warm 2048 2048
holds "bytes=$MIB cached_bytes=$MIB pinned_bytes=0" 2048 2048
is_kept
holds "bytes=$MIB cached_bytes=0 pinned_bytes=0" 2048 2048

rig_stop
rig_start 01
is_kept

note "After a cut with no witness, they are fetched again unasked."
pool_message pool pin 2048 128
pool_message pool unpin 0 128
rig_put 520 16 conv=fsync
rig_crash
rig_start 01
rig_awaits warming_bytes=0 scrub_bytes=0
eventually 10 prints "bytes=$MIB cached_bytes=$MIB pinned_bytes=$MIB" \
	pool_message pool cached 128 2048
rig_is pinned_bytes=$MIB

rig_refuses 'pins may take half of the pool' pool_message pool pin 0 8192
rig_refuses 'within the volume' pool_message pool pin 32767 2
rig_refuses 'within the volume' pool_message pool warm 0 0
rig_refuses 'later block' pool_message pool pin 0 8 8 8
rig_refuses 'expected unpin <sector> <sectors>' pool_message pool unpin 0
rig_is pinned_bytes=$MIB
pool_message pool unpin 0 32768
rig_clean
pins_churn "$RIG_POOL" 4 12 4
holds "bytes=$MIB cached_bytes=0 pinned_bytes=0" 0 2048
rig_check
