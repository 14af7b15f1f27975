# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the witness lets a pool boot warm, and half of a pair boot unless it is stale
# Needs: module:aclb-testdisk module:dm-aclb module:loop program:aclb program:mkfs.ext4

# The power fails for the witness too, and a new boot begins.
cut() {
	td_cut
	rig_stop
	eventually 10 umount /etc/aclb
	td_restore
	mount /dev/td-host /etc/aclb
	rm /run/aclb/*
}

boot() {
	aclb assemble --unattended --degraded
}

has_no_loop() {
	[[ ! $(losetup) ]]
}

td_create host 8M keep=0
mkfs.ext4 -q /dev/td-host
mkdir -p /etc/aclb
mount /dev/td-host /etc/aclb
defer umount --lazy /etc/aclb
tool_pool 0 1
aclb set pool dirty_low 100
aclb set pool dirty_high 100
witness=/etc/aclb/pools/$(pool_status pool uuid).witness
rig_is witness=1
assert_eq "$(stat -c %s "$witness")" 4096

note "What was cached before a cut is a hit after it."
rig_check 1024 256
rig_put 0 256 conv=fsync
rig_awaits unsettled_bytes=0
cut
boot
rig_is witness=1 warming_bytes=0
rig_check 1024 256
rig_is read_misses=0
rig_check 0 256

note "One SSD dies in the cut."
rig_put 100 300 conv=fsync
cut
rig_kill ssd1
mv "$witness" aside
tool_refuses 'may have newer data' boot
cp aside "$witness"
mount -o remount,ro /etc/aclb
tool_refuses 'may have newer data' boot
mount -o remount,rw /etc/aclb
boot
rig_is members=A- witness=1
rig_check 0 2048

note "One SSD fails, the other goes on and then dies in a cut, and the first comes back."
rig_mend ssd1
aclb add pool /dev/td-ssd1 --force
rig_put 0 256 conv=fsync
rig_kill ssd0
rig_put 0 256 conv=fsync
rig_is members=FA
cut
rig_mend ssd0
rig_kill ssd1
rig_writes_nothing tool_refuses 'are stale; the witness shows' boot
offline_refuses 'are stale: the witness shows' 0
rig_mend ssd1
boot
rig_check 0 2048

aclb detach pool
assert_eq "$(ls /etc/aclb/pools)" '' "what the host remembers"
eventually 10 has_no_loop
