# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: members are drained, activated, added and removed under verified load
# Needs: program:fio module:aclb-testdisk module:dm-aclb
# Slow: yes

is_used() {
	(($(pool_get pool "members/$1/used_bytes")))
}

for copies in 1 2; do
	RIG_SSD_SIZE=8M rig_new 012 dirty_copies "$copies"
	td_create ssd3 5M keep=0
	rig_put 3 2000
	rig_load_start

	pool_message pool member 1 drain
	rig_awaits members=AEA
	assert_eq "$(pool_get pool members/1/used_bytes)" 0 "bytes on the drained member"
	pool_message pool member 1 activate
	rig_put 4096 1024
	eventually 30 is_used 1

	rig_load_busy
	rig_reload 0123
	rig_put 8192 1024
	eventually 30 is_used 3

	rig_refuses 'lists a member that the table leaves out' rig_reload 123
	rig_load_busy
	pool_message pool member 0 drain
	rig_awaits members=EAAA
	rig_reload 123
	td_destroy ssd0
	rig_load_stop

	rig_is state=ok members=AAA
	rig_flush
	rig_crash
	rig_start 321
	rig_check
	rig_load_check
done
