# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: every write to an SSD says how long it will stay, and none to the origin does
# Needs: module:aclb-testdisk module:dm-aclb

# has_seen FIRST_BIT COUNTER LIFETIMES: those are a mask, of the kinds that ssd0 has been sent.
has_seen() {
	local seen

	seen=$(td_count ssd0 "$2")
	((seen == 0)) || assert_eq "$seen" $(($3 << $1)) "the $2"
}

has_written() {
	has_seen 2 hints "$1"
	has_seen 1 streams "$1"
}

has_filled() {
	(($(td_count ssd0 hints) >> 5))
}

RIG_SSD_OPTION=streams=4 pages_new 0 dirty_copies 1
(($(td_count ssd0 hints))) || skip "this kernel has no write hints"
has_written 2#0001
rig_put 0 8 conv=fsync
has_written 2#0011
rig_put 1024 128 conv=fsync
has_written 2#0111
rig_read 4096 128 >/dev/null
eventually 10 has_filled
has_written 2#1111

note "A write that is sent straight to an SSD, and then again to the origin."
RIG_SSD_OPTION=streams=2 RIG_SSD_SIZE=2M rig_new 0 dirty_copies 1
td_set ssd0 fail="write@$RIG_DATA_SECTOR+4096"
rig_put 0 128 conv=fsync
rig_check_origin 0 128
has_seen 1 streams 2#11
assert_le "$(td_count origin streams)" 1 "the origin's streams"
assert_eq "$(td_count origin hints)" 1 "the origin's hints"
