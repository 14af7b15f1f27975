# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: status and messages work on a suspended or unstarted pool, and write nothing
# Needs: program:xfs_io module:aclb-testdisk module:dm-aclb

td_create origin 4M
td_create ssd 4M

dmsetup create pool --notable
dmsetup load pool --table "$(pool_table /dev/td-{origin,ssd} -- k_low 1)"
assert_match "$(dmsetup status --inactive pool)" ' aclb state=ok .* used_bytes=0 '
assert_match "$(dmsetup table --inactive pool)" ' 2 k_low 1$'
assert_eq "$(td_changes origin ssd)" 0 "writes before the first resume"
dmsetup resume pool
sectors_write /dev/mapper/pool 0 128 aa

dmsetup suspend pool
before=$(td_changes origin ssd)
assert_fails test -e "$(pool_sysfs pool)"
pool_message pool set mode writearound
pool_message pool member 0 set endurance_gb 7
pool_message pool stream late set range 0-127
pool_message pool clean
assert_refused 'k_low must be' pool_message pool set k_low 65
assert_match "$(pool_status pool)" '^state=ok mode=writearound .* used_bytes=65536 '
assert_eq "$(td_changes origin ssd)" "$before" "writes while suspended"

dmsetup resume pool
assert_cached /dev/mapper/pool 0 128xaa
assert_eq "$(pool_get pool streams/late/read_hits)" 1 "hits of the new stream"
pool_remove pool
pool_create pool /dev/td-{origin,ssd}
assert_eq "$(pool_get pool mode) $(pool_get pool members/0/endurance_gb)" "writearound 7"
