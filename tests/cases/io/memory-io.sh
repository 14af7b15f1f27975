# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: verified I/O and cleaning go on while allocations fail
# Needs: program:fio path:/sys/kernel/debug/failslab path:/sys/kernel/debug/fail_page_alloc module:aclb-testdisk module:dm-aclb

PLENTY=1000000

# When every slab allocation fails, no page is asked for; so those two go apart.
for variant in 'writeback 1 failslab' 'writeback 1 fail_page_alloc' \
	'writeback 7 failslab fail_page_alloc' 'writethrough 3 failslab fail_page_alloc'; do
	read -r mode interval kinds <<<"$variant"
	rig_new 012 mode "$mode" dirty_copies 2 dirty_low 20 dirty_high 40
	rig_put 3 2000
	for kind in $kinds; do
		alloc_faults_start "$kind" "$interval" $PLENTY
	done
	rig_put 1000 3000 conv=fsync
	rig_zero 300 100
	rig_check
	fio_verify /dev/mapper/pool --offset=8M --size=4M --fsync=8
	pool_message pool member 0 drain
	rig_clean
	rig_awaits state=ok members=EAA
	for kind in $kinds; do
		alloc_faults_stop "$kind"
		assert_lt "$(alloc_faults_left "$kind")" $PLENTY "failures left to $kind"
	done
	rig_check_origin
done
