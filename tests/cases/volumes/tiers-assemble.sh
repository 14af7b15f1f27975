# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an upper pool never takes the bare disk or a lookalike, with or without records
# Needs: module:aclb-testdisk module:dm-aclb program:aclb
# Slow: yes

tiers_new
tiers_dirty_both
tool_refuses 'origin of the pool pool; detach that first' aclb detach under
aclb stop pool
tool_refuses 'origin of the stopped pool' aclb detach under
assert_eq "$(pool_status under mode)" writeback
aclb stop under

tool_refuses 'its origin, the pool under, is not running' aclb assemble --pool pool
tool_refuses 'stacked on the pool under' aclb assemble --pool pool --origin /dev/td-origin
tool_refuses 'for one pool' aclb assemble --origin /dev/td-origin /dev/td-ssd*
dmsetup create under --table '0 32768 linear /dev/td-origin 0'
tool_refuses 'is not running' aclb assemble --pool pool
assert_eq "$(aclb udev /dev/mapper/under)" '' "the role of a device with the lower pool's name"
dmsetup remove under

# The lower pool is late, and then is hidden from udev as any origin is.
rig_kill ssd3
aclb assemble --wait 100 /dev/td-ssd{0,1} &
tool_refuses 'cannot start under: 1 of its 2' aclb assemble
assert_eq "$(grep -c 'cannot start' refusal)" 2 "complaints"
rig_mend ssd3
aclb assemble --pool under
wait $!
tiers_are_up
assert_match "$(aclb udev /dev/mapper/under)" ACLB_ROLE=origin
assert_eq "$(aclb udev /dev/mapper/pool)" '' "the role of the top device"

# As a boot script would.
tiers_crash
rm /run/aclb/*
aclb assemble --unattended --degraded 2>said
assert_eq "$(<said)" '' "complaints"
tiers_are_up

# With no records, only the data tells, and the disk's fits the upper pool too.
aclb clean pool
aclb clean under
rig_put 500 100 conv=fsync
aclb stop --all
rm /etc/aclb/pools/*
tool_refuses 'the pool under fits /dev/td-origin too' aclb assemble --pool pool
rig_kill ssd2 ssd3
tool_refuses 'seems to have been a dm device' aclb assemble
tiers_are_down
rig_mend ssd2 ssd3
aclb assemble
tiers_are_up

# What is built on the top pool keeps both running, unless it may be removed.
dmsetup create volume --table '0 8 linear /dev/mapper/pool 0'
tool_refuses 'pool: it is in use by /dev/mapper/volume' aclb stop --all
tiers_are_up
assert_match "$(aclb stop --all --holders)" 'Removed volume.*Stopped pool.*Stopped under'

aclb assemble
aclb detach pool
aclb detach under
rig_check
dmsetup remove pool under
rig_check_origin
assert_eq "$(ls /etc/aclb/pools)" '' "records"
