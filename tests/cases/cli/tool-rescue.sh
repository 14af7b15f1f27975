# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb shows a rescue and waits for it, and detaches an SSD that has gone read-only
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq

look() {
	aclb status "$@" >seen || (($? == 3))
	cat seen
}

go_read_only() {
	td_set ssd0 status=target fail=write,flush
}

rig_new 01
rig_put 0 1024 conv=fsync
rig_put 0 1024
go_read_only
td_set ssd1 "hold=write@$RIG_DATA_SECTOR+8192"
sync "$RIG_POOL" &
td_wait_held ssd1
look
views_is_plain seen
views_shows seen 'Rescue +256 KiB' 'Leave that SSD connected'
look --json
assert_eq "$(jq -c '.pools[0] | [.rescue_bytes, .write_back, .members[1].write_errors]' seen)" \
	'[262144,1,0]'
aclb metrics >seen
views_shows seen '^aclb_pool_rescue_bytes\{pool="pool"\} 262144$'

aclb remove pool 0 2>progress &
eventually 30 grep -q '256 KiB left' progress
assert_eq "$(dmsetup info -c --noheadings -o attr pool)" L--w "the pool's attributes"
td_release ssd1
wait $!
rig_is state=ok members=A
rig_check 0 1024

rig_new 01
rig_put 0 1024 conv=fsync
rig_kill ssd0
assert_fails rig_read 0 1024 >/dev/null
rig_awaits state=failed
look
views_is_plain seen
views_shows seen 'returns if its SSD answers' 'dmsetup message pool 0 member 0 fail$'
tool_refuses 'has lost 256 KiB' aclb remove pool 0
rig_mend ssd0
rig_awaits lost_bytes=0
aclb remove pool 0
rig_check 0 1024

rm -r /etc/aclb/pools
for dirty in no yes; do
	rig_new 0
	rig_put 0 1024 conv=fsync
	[[ $dirty == yes ]] || rig_clean
	go_read_only
	aclb detach pool 2>said || fail "$(<said)"
	assert_match "$(<said)" 'erase /dev/td-ssd0'
	assert_match "$(dmsetup table pool)" ' linear '
	rig_check_origin 0 2048
done

# That SSD still claims the data, and must not bring it back over newer.
rig_stop
rig_mend ssd0
assert_eq "$(aclb udev /dev/td-origin)" '' "the origin's role"
assert_fails grep ACLB_START <(aclb udev /dev/td-ssd0)
tool_refuses 'stale.*has since been detached' aclb assemble
tool_refuses 'stale.*has since been detached' aclb recover --origin /dev/td-{origin,ssd0}

rig_new 0
td_set ssd0 status=nospc "fail=write@$RIG_DATA_SECTOR+8192"
rig_put 0 8
rig_awaits members=E
look
views_shows seen 'writing through' 'given write errors' 'aclb detach pool$'
