# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: verified I/O and cleaning go on while allocations fail
# Needs: program:fio path:/sys/kernel/debug/failslab path:/sys/kernel/debug/fail_page_alloc module:aclb-testdisk module:dm-aclb

PLENTY=1000000

for variant in writeback:1 writeback:7 writethrough:3; do
	rig_new 012 mode "${variant%:*}" dirty_copies 2 dirty_low 20 dirty_high 40
	rig_put 3 2000
	for kind in failslab fail_page_alloc; do
		alloc_faults_start $kind "${variant#*:}" $PLENTY
	done
	rig_put 1000 3000 conv=fsync
	rig_check
	fio_verify /dev/mapper/pool --offset=8M --size=4M --fsync=8
	pool_message pool member 0 drain
	rig_clean
	rig_awaits state=ok members=EAA
	for kind in failslab fail_page_alloc; do
		alloc_faults_stop $kind
		assert_lt "$(alloc_faults_left $kind)" $PLENTY "failures left to $kind"
	done
	rig_check_origin
done
