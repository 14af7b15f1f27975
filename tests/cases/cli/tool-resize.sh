# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb resize follows origins and SSDs that have grown, under load, and can be interrupted
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:fio
# Timeout: 240
# Slow: yes

size_of() {
	blockdev --getsize64 "/dev/mapper/$1"
}

tool_pool 0 1
aclb set pool dirty_copies 1
td_create other 8M keep=0
aclb attach pool /dev/td-other --name volume --mode writeback --sector-size 4096
head -c 256K noise >written
dd if=written of=/dev/mapper/volume bs=64k oflag=direct conv=fsync status=none
assert_match "$(aclb resize pool)" 'Nothing below pool has grown'
tool_refuses "no pool called 'nothing'" aclb resize nothing
tool_refuses 'is the origin of the volume volume' aclb add pool --force /dev/td-other

rig_load_start
td_set origin size=24M
td_set other size=$(((12 << 20) + 512))
aclb resize pool
assert_eq "$(size_of pool) $(size_of volume)" "$((24 << 20)) $((8 << 20))" "the sizes"
aclb resize /dev/mapper/volume
assert_eq "$(size_of volume)" $((12 << 20)) "the size, in whole sectors"
assert_match "$(dmsetup status volume)" ' mode=writeback .* grown_bytes=0'
rig_is grown_bytes=0
rig_load_stop

td_set other size=10M
tool_refuses 'has shrunk' aclb resize volume
td_set other size=$(((12 << 20) + 512))

note "One SSD at a time is out of service."
rig_put 0 2048 conv=fsync
size=$(pool_status pool size_bytes)
td_set ssd0 size=8M "hold=read@$RIG_DATA_SECTOR+8192"
td_set ssd1 size=8M
aclb resize pool &
td_wait_held ssd0
rig_awaits members=DA
kill $!
assert_fails wait $!
td_release ssd0
rig_load_start
aclb resize pool
rig_load_stop
rig_is state=ok members=AA
assert_gt "$(pool_status pool size_bytes)" $((size + (7 << 20))) "the size"

aclb stop pool
aclb assemble
assert_eq "$(size_of pool) $(size_of volume)" "$((24 << 20)) $((12 << 20))" "the sizes"
assert_same_data written /dev/mapper/volume 256K
rig_check
rig_load_check
