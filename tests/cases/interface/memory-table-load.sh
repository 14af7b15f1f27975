# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a table load that is denied memory fails cleanly or succeeds, and loses nothing
# Needs: path:/sys/kernel/debug/failslab path:/sys/kernel/debug/fail_page_alloc module:aclb-testdisk module:dm-aclb

rig_new 01 dirty_copies 2
rig_put 3 1000
rig_stop

for kind in failslab fail_page_alloc; do
	refused=0
	# The longer the interval, the later in the load its one failure can fall.
	for ((interval = 1; interval < 1500; interval += 1 + interval / 3)); do
		alloc_faults_start $kind $interval 1
		rig_start 01 dirty_copies 2 || ((++refused))
		alloc_faults_stop $kind
		[[ -e /dev/mapper/pool ]] || rig_start 01
		rig_is state=ok dirty_bytes=$((1000 * 512)) lone_bytes=0
		rig_stop
	done
	assert_gt "$refused" 0 "loads refused under $kind"
	note "$kind: $refused loads refused"
done
rig_start 01
rig_check
