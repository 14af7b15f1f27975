# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: pages are mirrored again, drained and rescued, without going to the origin
# Needs: module:aclb-testdisk module:dm-aclb

origin_is_untouched() {
	assert_eq "$(td_count origin writes)" "$writes" "writes to the origin"
}

start() {
	pages_new "$@"
	writes=$(td_count origin writes)
	pages_scatter 24 5
	pages_scatter 8 9
	rig_flush
}

# The member that is left has only the older of a page's two versions.
lose_overwrite() {
	local older

	pages_new 01
	rig_put 0 8 oflag=dsync
	older=$(($(pool_get pool members/1/held_bytes) > 0))
	rig_put 0 8
	pool_message pool member $((1 - older)) fail
}

note "A member dies."
start 012 dirty_copies 2
pool_message pool member 0 fail
rig_awaits lone_bytes=0
origin_is_untouched
assert_le "$(pages_used)" 512 "KiB used"
pool_message pool member 0 remove
rig_crash
rig_start -2
rig_check

note "A member is drained, of clean pages too."
start 01
pool_message pool member 0 drain
rig_awaits members=EA
origin_is_untouched
rig_clean
pool_message pool member 0 activate
pool_message pool member 1 drain
rig_awaits members=AE
reads=$(td_count origin reads)
for block in 0 7 23; do
	rig_check $((block * 128 + 5)) 8
done
assert_eq "$(td_count origin reads)" "$reads" "reads of the origin"
pool_message pool member 1 remove
rig_check

note "A member that can only be read gives up the only copies."
start 01
td_set ssd0 fail=write,flush
rig_put 4000 8 conv=fsync || true
rig_put 4200 8 conv=fsync || true
rig_put 4000 8
rig_put 4200 8
rig_awaits lost_bytes=0 rescue_bytes=0
rig_flush
rig_awaits 'members=FA'
rig_crash
rig_start -1
rig_check

note "With its member gone, an overwritten page is an error, and never the older data."
lose_overwrite
rig_awaits lost_bytes=4096
assert_fails rig_read 0 8
rig_put 0 8 oflag=dsync
rig_awaits lost_bytes=0
rig_check 0 128

note "Such a loss does not keep the rest from being cleaned."
lose_overwrite
rig_put 128 8
rig_clean
rig_check_origin 128 8
