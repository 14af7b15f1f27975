# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb detach takes out one volume, running or not, and gives up only what it is told
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq
# Slow: yes

fleet_pool a b c d e f
fleet_dirty a b c d e f
tool_refuses 'no origin of its own' aclb detach pool
tool_refuses "no volume called 'z'" aclb detach z
tool_refuses 'keeps its SSDs' aclb detach a --erase
tool_refuses 'a is running' aclb detach a --give-up 65536

assert_match "$(aclb detach a)" 'Use /dev/td-a from now on'
assert_fails dmsetup info a
fleet_check_origin a
assert_eq "$(fleet_role /dev/td-a),$(fleet_role /dev/td-b)" ,origin
assert_eq "$(fleet_field b dirty_bytes)" 65536 "another volume's dirty data"

note "One that is open stays, and maps its origin."
exec {open}</dev/mapper/b
tool_refuses 'cannot stop b: it is in use' aclb stop pool
assert_eq "$(fleet_field c state)" running "a volume, after a refused stop"
assert_match "$(aclb detach /dev/mapper/b)" 'maps /dev/td-b directly'
exec {open}<&-
assert_match "$(dmsetup table b)" ' linear '
fleet_check b
fleet_dirty b
fleet_check_origin b

note "An absent one is cleaned if its origin is here."
aclb stop c
aclb detach pool/c
fleet_check_origin c
aclb stop d
rig_kill d
tool_refuses "64.0 KiB.*--give-up 65536'" aclb detach d
tool_refuses "--give-up 65536'" aclb detach d --give-up 65535
assert_match "$(aclb detach d --give-up 65536)" 'Gave up 64.0 KiB'
rig_mend d

note "A stopped pool stays stopped."
aclb stop pool
aclb detach e
fleet_check_origin e
rig_kill f
tool_refuses "--give-up 65536'" aclb detach f
rig_mend f
assert_eq "$(fleet_show '[.state, .volumes[].name, .dirty_bytes]')" '["stopped","f",65536]'

note "A record that a cut has left behind goes at the next start."
aclb assemble
cp -r /etc/aclb/pools records
aclb detach f
cp records/* /etc/aclb/pools
assert_eq "$(fleet_role /dev/td-f)" origin
aclb stop pool
aclb assemble
assert_eq "$(fleet_role /dev/td-f)" ''
