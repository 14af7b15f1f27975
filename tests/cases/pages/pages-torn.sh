# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a record that reaches the SSD without its data is not believed
# Needs: module:aclb-testdisk module:dm-aclb

# tear DISK...: a FUA write's records land everywhere, and its data on all but those.
tear() {
	local disk fuas

	fuas=$(td_count ssd0 fuas)
	cp model before
	for disk; do
		td_set "$disk" hold="write@$PAGES_CELLS"
	done
	rig_put 3 8 oflag=dsync 2>/dev/null &
	for disk; do
		td_wait_held "$disk"
		eventually 10 only_held "$disk" $((fuas + 2))
	done
	td_cut
	wait $! || true
	rig_stop
	for disk; do
		td_release "$disk"
	done
	td_restore
	cp before model
}

only_held() {
	(($(td_count ssd0 fuas) >= $2 && $(td_count "$1" in_flight) == 1))
}

note "The older page prevails."
pages_new 0
rig_put 0 8 oflag=dsync
tear ssd0
rig_start 0
rig_check 0 128
rig_is dirty_bytes=4096

note "Half of a mirrored write does not take the place of what has two copies."
pages_new 01 dirty_copies 2
rig_put 0 8 oflag=dsync
tear ssd1
rig_start 01
rig_is dirty_bytes=4096 lone_bytes=0
rig_check 0 128
rig_crash
rig_start 0-
rig_check 0 128
