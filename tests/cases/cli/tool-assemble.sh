# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb assemble finds a pool by identity, waits, and never starts one at a loss
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

tool_pool 0 1 2
td_create decoy 16M
aclb set pool dirty_low 100
aclb set pool dirty_high=100
aclb set pool member.1.wa_base 1.5
aclb set pool 'stream.a b.cgroup' '/x y'
tool_refuses 'dirty_low must be a whole number from 0 to 100' aclb set pool dirty_low 101
tool_refuses "no setting 'nothing'" aclb get pool nothing
rig_put 5 300 conv=fsync
rig_crash

assert_match "$(aclb assemble)" 'Started /dev/mapper/pool: ok, writeback, with 150 KiB'
rig_check
assert_eq "$(aclb get pool member.1.wa_base)" 1.5
assert_match "$(aclb get pool)" 'dirty_low = 100.*stream\.a b\.cgroup = /x y'
aclb assemble --pool pool
aclb stop pool

# With no record on the host, the origin is known by its data, unless it has a twin.
rm /etc/aclb/pools/*
aclb assemble /dev/td-ssd{2,0,1}
rig_check
aclb stop pool
rm /etc/aclb/pools/*
dd if=/dev/td-origin of=/dev/td-decoy bs=1M oflag=direct conv=fsync status=none
tool_refuses 'could be its origin' aclb assemble
aclb assemble --pool pool --origin /dev/td-origin
aclb stop pool

# After a crash, a disk that shares some of the origin's data must not stand in for it.
aclb assemble
rig_crash
sed -i 's/^origin = boot:/&earlier/; s/^lookalikes = .*/lookalikes = 3/' /etc/aclb/pools/*
rm /run/aclb/*
dd if=/dev/zero of=/dev/td-decoy bs=4k count=1 oflag=direct status=none
rig_kill origin
tool_refuses 'may be a disk that is missing' aclb assemble --unattended
rig_mend origin
aclb assemble --unattended
assert_match "$(dmsetup deps -o blkdevname pool)" td-origin
rig_check
aclb stop pool

# A member is late.
rig_kill ssd1
tool_refuses '1 of its 3 members is missing' aclb assemble
aclb assemble --wait 100 --degraded &
sleep 1
rig_mend ssd1
wait $!
rig_is members=AAA
aclb stop pool

# Two never come, and then one.
rig_kill ssd1 ssd2
tool_refuses 'only copy of dirty data' aclb assemble --degraded
rig_mend ssd2
aclb assemble --degraded
rig_is state=degraded members=A-A
rig_check
rig_put 5 300 conv=fsync
aclb stop pool

rig_mend ssd1
rig_kill ssd0 ssd2
tool_refuses 'are stale' aclb assemble --degraded
rig_mend ssd0 ssd2
aclb assemble
rig_is members=AFA
rig_check
