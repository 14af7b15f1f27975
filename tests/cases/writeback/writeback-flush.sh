# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a flush or FUA write is durable, and reaches only the devices that need it
# Needs: module:aclb-testdisk module:dm-aclb

# It counts on whole blocks.
unset ACLB_PAGE_RAM

# flushed_by COMMAND...: prints the disks that got a flush or a FUA write.
flushed_by() {
	local disk names=()
	local -A before

	for disk in origin ssd0 ssd1; do
		before[$disk]=$(($(td_count $disk flushes) + $(td_count $disk fuas)))
	done
	# Otherwise a failure would print nothing, just as a flush that reached no disk does.
	"$@" || fail "$* has failed"
	for disk in origin ssd0 ssd1; do
		(($(td_count $disk flushes) + $(td_count $disk fuas) == before[$disk])) ||
			names+=("$disk")
	done
	echo "${names[*]}"
}

dirty_member() {
	(($(pool_get pool members/0/held_bytes))) && echo ssd0 || echo ssd1
}

survives() {
	rig_crash
	rig_start 01
	rig_check 0 1024
}

rig_new 01
assert_eq "$(flushed_by rig_flush)" "" "flushed, with nothing written"
flushed=$(flushed_by rig_put 3 5 conv=fsync)
assert_eq "$flushed" "$(dirty_member)" "flushed, for new dirty data"
assert_eq "$(flushed_by rig_flush)" "" "flushed, a second time"
survives
assert_eq "$(flushed_by rig_put 3 5 conv=fsync)" "$(dirty_member)" "flushed, for an overwrite"
survives

# A direct write with O_DSYNC has FUA.
rig_new 01
flushed=$(flushed_by rig_put 130 9 oflag=dsync)
assert_eq "$flushed" "$(dirty_member)" "flushed, for FUA"
survives

rig_new 01 mode writethrough
assert_eq "$(flushed_by rig_put 3 500 conv=fsync)" origin "flushed, in write-through"
survives

# The daemon changes settings under load, which must not cost a commit each time.
rig_new 01
rig_put 3 5 conv=fsync
rig_put 3 5
flushes=$(($(td_count ssd0 flushes) + $(td_count ssd1 flushes)))
pool_message pool set k_high 1
assert_eq $(($(td_count ssd0 flushes) + $(td_count ssd1 flushes))) $flushes "flushes, for a setting"
rig_flush
survives
assert_eq "$(pool_get pool k_high)" 1 "the setting, after a cut"
