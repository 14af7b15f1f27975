# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: detach ends under writes at any block size, and remove keeps a length that grew meanwhile
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:fio
# Timeout: 300
# Slow: yes

for kib in 32 128 256; do
	tool_disks 16M 4M 4M
	rig_seed
	aclb create pool --origin /dev/td-origin --mode writeback --block-kib $kib /dev/td-ssd{0,1}
	rig_put 3 2000
	rig_steady_start
	aclb detach pool 2>progress
	rig_steady_stop
	assert_match "$(<progress)" 'Cleaning: .* left' "the progress"
	rig_check_origin
	pool_remove pool
	td_destroy_all
done

tool_disks 16M 4M 4M
aclb create 'a b' --origin /dev/td-origin --sector-size 4096 /dev/td-ssd{0,1}
aclb stop 'a b'
aclb assemble --pool 'a b'
assert_match "$(aclb detach 'a b')" 'sectors now have 512 bytes, not 4096'
dmsetup remove 'a b'

aclb create pool --origin /dev/td-{origin,ssd0,ssd1}
dd if=/dev/mapper/pool of=/dev/null bs=64k count=32 iflag=direct status=none
td_set ssd0 "hold=read@$RIG_DATA_SECTOR+8192"
aclb remove pool /dev/td-ssd0 &
td_wait_held ssd0
kill -STOP $!
td_release ssd0
td_set origin size=32M
pool_reload pool /dev/td-{origin,ssd0,ssd1}
kill -CONT $!
wait $!
assert_eq "$(blockdev --getsz /dev/mapper/pool)" 65536 "sectors"
