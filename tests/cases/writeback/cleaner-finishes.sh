# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an order to clean finishes under steady writes, and write-back then resumes
# Needs: program:fio module:aclb-testdisk module:dm-aclb
# Slow: yes

is_dirty() {
	(($(pool_status pool dirty_bytes)))
}

for copies in 1 2; do
	rig_new 012 dirty_copies "$copies"
	rig_put 5 3000
	rig_steady_start --rw=randwrite --size=1M --bsrange=512-16k

	td_set origin hold=flush
	pool_message pool clean
	td_wait_held origin
	rig_is cleaning=1
	td_release origin
	rig_awaits cleaning=0
	rig_check_origin 0 4096

	eventually 30 is_dirty
	rig_steady_stop
done
