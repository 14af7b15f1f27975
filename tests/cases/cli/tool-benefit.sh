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

note "An origin for which the kernel keeps no counts."
td_create uncounted 4M
td_create ssd2 4M
pool_create other /dev/td-{uncounted,ssd2}
dd if=/dev/mapper/other of=/dev/null bs=4k count=1 iflag=direct status=none
assert_match "$(aclb status other)" 'on the origin -, - busy'
assert_match "$(aclb top other --count 1 --interval 0.1)" 'Origin - - busy'

note "A signal ends a discard after its current step, unless it is ignored."
td_create large 4G hold=discard
aclb add pool /dev/td-large 2>errors &
td_wait_held large
kill $!
td_release large
assert_fails wait $!
assert_match "$(<errors)" 'interrupted while discarding /dev/td-large'
assert_eq "$(pool_status pool members)" AA "the members after that"
first_gib=$(td_count large discards)
td_set large hold=discard
nohup aclb add pool /dev/td-large &>/dev/null &
td_wait_held large
kill -HUP $!
td_release large
wait $!
assert_ge "$(td_count large discards)" $((4 * first_gib)) "discards, with those of all 4 GiB"

discards=$(td_count ssd1 discards)
aclb remove pool /dev/td-ssd1
assert_gt "$(td_count ssd1 discards)" "$discards" "discards of the SSD that has left"
