# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a FUA write outlasts a cut, though it came when the device was linear and had no write cache
# Needs: program:fio module:aclb-testdisk module:dm-aclb

td_create origin 16M write_cache=0
td_create ssd0 4M keep=0
dmsetup create pool --table '0 32768 linear /dev/td-origin 0'
dmsetup reload pool --table "$(rig_table 0 mode writeback)"
dmsetup suspend pool
fio_run "$RIG_POOL" --rw=write --size=4k --sync=dsync --buffer_pattern=0xbb &
# Nothing shows that it has got as far as the queue of a suspended device.
sleep 4
dmsetup resume pool
wait $!
rig_crash
rig_start 0
assert_sectors "$RIG_POOL" 0 8xbb
