# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb recover refuses what would lose data, and old data never comes back
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

use_origin_alone() {
	# Under dirty and clean data, and between the samples that would give it away.
	rig_model noise 40 80
	rig_model noise 1040 80
	dd if=model of=/dev/td-origin bs=1M count=1 oflag=direct conv=fsync status=none
}

# A member is absent, and comes back with its claims.
tool_pool 0 1
aclb set pool dirty_low 100
aclb set pool dirty_high 100
rig_check 1024 512
rig_put 5 300 conv=fsync
offline_refuses 'in use' 01
aclb stop pool
td_create decoy 20M
RIG_ORIGIN=/dev/td-decoy offline_refuses 'wrong origin' 01
RIG_ORIGIN=/dev/td-ssd1 offline_refuses "one of the pool's SSDs" 0- --accept-origin
offline_refuses 'given twice' 00
before=$(td_changes origin ssd0 ssd1)
assert_match "$(offline_recover 01 --dry-run)" 'Would write 150 KiB'
assert_eq "$(td_changes origin ssd0 ssd1)" "$before" "writes, after a dry run"

assert_match "$(offline_recover 0-)" 'Member 1 is missing.*Wrote 150 KiB'
rig_check_origin 0 4096
use_origin_alone
offline_refuses 'are stale' -1
rig_start 01
rig_is members=AF dirty_bytes=0 used_bytes=0 mode=writeback
rig_check 0 4096
rig_stop
offline_check 0 'ssd1: stale.*start degraded' /dev/td-ssd{0,1}
offline_recover 01
rig_start -1 accept_loss 1 accept_origin 1
rig_check 0 4096

# Each copy has bad sectors; then both have the same ones.
rig_new 01 dirty_copies 2
rig_put 0 128
rig_stop
td_set ssd0 "fail=read@$((RIG_DATA_SECTOR + 8))+16"
td_set ssd1 "fail=read@$((RIG_DATA_SECTOR + 20))+16"
tool_refuses 'from sector 20 .* 2.0 KiB of dirty data cannot be read' offline_recover 01
offline_check 3 'dirty +64.0 KiB[^/]*lost +2.0 KiB' /dev/td-ssd{0,1}
assert_match "$(offline_recover 01 --accept-loss)" 'Gave up 2.0 KiB.*Wrote 62.0 KiB'
rig_mend ssd0 ssd1
rig_model first-contents 20 4 skip=$((20 * 512))
rig_check_origin 0 4096

# The only copy is missing, and the origin was written on its own.
rig_new 01
rig_put 0 256
rig_stop
offline_refuses 'only copy of dirty data' 0-
offline_check 3 'Missing: member 1.*refused: a missing member' /dev/td-ssd0
rig_scribble origin 0 8
offline_refuses 'written on its own' 01
offline_check 3 'written on its own' --origin /dev/td-origin /dev/td-ssd{0,1}
offline_recover 01 --accept-origin
rig_check_origin 0 4096
