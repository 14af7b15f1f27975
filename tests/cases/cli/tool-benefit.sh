# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: SSDs are discarded as they join and leave, and status says what the pool saves and costs
# Needs: program:aclb program:fio program:jq module:aclb-testdisk module:dm-aclb

td_create origin 32M latency_us=4000
for ssd in ssd0 ssd1; do
	td_create $ssd 16M
	sectors_write /dev/td-$ssd 30000 8 aa
done
# The kernel keeps no counts for a test disk itself.
dmsetup create counted --table "0 65536 linear /dev/td-origin 0"
aclb create pool --origin /dev/mapper/counted /dev/td-ssd0
aclb add pool /dev/td-ssd1
for ssd in ssd0 ssd1; do
	assert_sectors /dev/td-$ssd 30000 8x00
done

fio_run "$RIG_POOL" --rw=randread --bs=64k --size=8M --loops=3 --iodepth=1 --output=fio.log
sleep 1
rig_read 32768 8 >/dev/null
status=$(aclb status pool)
assert_match "$status" 'Latency [0-9.]+[mu]s; on the origin [0-9.]+[mu]s, [<0-9.]+% busy; hits have saved it'
assert_match "$status" 'Writes  [0-9.]+ [GT]iB a day to the SSDs'
assert_eq "$(aclb status pool --json | jq '.pools[0] | .random_hits > 200 and
	.volumes[0].requests > 384 and .members[0].life_seconds > 0')" true "the figures"
assert_match "$(aclb metrics)" 'aclb_volume_origin_busy_seconds_total\{[^}]*\} 0\.[0-9]*[1-9]|aclb_volume_origin_busy_seconds_total\{[^}]*\} [1-9]'

discards=$(td_count ssd1 discards)
aclb remove pool /dev/td-ssd1
assert_gt "$(td_count ssd1 discards)" "$discards" "discards of the SSD that has left"
