# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb status says when a pool writes through, and how to replace an SSD
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

look() {
	aclb status >seen || (($? == 3))
	views_is_plain seen
}

# Runs the two commands that are advised for a failed SSD.
replace_by() {
	look
	grep -A4 'has failed' seen | sed -n "s,NEW_SSD,$1,; s/^ *aclb /aclb /p" >advice
	assert_eq "$(cut -d' ' -f2 advice | xargs)" 'add remove' "the order"
	bash -e advice
}

rig_new 01 dirty_copies 2
td_create new 4M
rig_put 0 1024 conv=fsync
aclb remove pool 1
look
views_shows seen '^pool: .*writeback \(writing through\)$' '! Writes go through' 'aclb add pool'
aclb add pool /dev/td-ssd1
look
views_shows seen '^pool: ok, writeback$'

rig_kill ssd0
pool_message pool member 0 fail
replace_by /dev/td-new
rig_awaits state=ok members=AA
rig_check

# Adding drops the missing member, which renumbers the failed one.
rig_new 012 mode writethrough
td_create new 4M
rig_stop
rig_start -12
pool_message pool member 1 fail
replace_by /dev/td-new
rig_is state=ok members=AA

# There is no seat for a 65th.
rig_stop
for i in {3..65}; do
	td_create "ssd$i" 2M
done
td_erase origin
td_erase new
pool_create pool /dev/td-origin /dev/td-{new,ssd{3..65}}
pool_message pool member 5 fail
look
assert_match "$(<seen)" 'aclb remove pool 5.*aclb add pool'
