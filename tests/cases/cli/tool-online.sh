# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb add, remove, clean and detach work under load, and can be interrupted
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:fio

# interrupt FIELD=VALUE COMMAND...: end COMMAND once the status shows that.
interrupt() {
	"${@:2}" 2>progress &
	rig_awaits "$1"
	eventually 30 grep -q 'left' progress
	kill $!
	assert_fails wait $!
}

is_blank() {
	cmp -n 1M <(dd if="$1" bs=1M count=1 iflag=direct status=none) /dev/zero
}

tool_pool 0 1
td_create ssd2 4M
rig_put 0 2048 conv=fsync

td_set origin hold=write
interrupt cleaning=1 aclb clean pool
assert_match "$(<progress)" 'Cleaning: 0%, 1\.0 MiB left'
td_release origin
aclb clean pool
rig_check_origin

rig_put 0 2048 conv=fsync
tool_refuses 'a member of pool already' aclb add pool /dev/td-ssd0
tool_refuses 'no working SSD' aclb remove pool 0 1
aclb add pool /dev/td-ssd2
td_set ssd2 "hold=write@$RIG_DATA_SECTOR+4096"
interrupt members=DAA aclb remove pool /dev/td-ssd0
td_release ssd2
aclb add pool /dev/td-ssd0
rig_is members=AAA

rig_load_start
rig_load_busy
aclb remove pool /dev/td-ssd0
rig_is state=ok members=AA
is_blank /dev/td-ssd0

aclb add pool /dev/td-ssd0
rig_kill ssd1
rig_awaits members=FAA
aclb remove pool 0
rig_is members=AA

rig_load_busy
aclb detach pool
assert_match "$(dmsetup table pool)" ' linear '
rig_load_stop
rig_load_check /dev/td-origin
rig_check_origin
is_blank /dev/td-ssd0
is_blank /dev/td-ssd2
assert_eq "$(ls /etc/aclb/pools)" "" "pools that the host remembers"
