# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The case that tests/host/release-1.sh runs: the release with format 1 and this one take
# turns at the same disks. $OLD_MODULE and $OLD_ACLB are that release's.

DISKS=(origin ssd0 ssd1)
# Cached, and never written
CLEAN=(4096 512)

use_old() {
	rmmod dm_aclb
	insmod "$OLD_MODULE"
}

use_new() {
	rmmod dm_aclb
	modprobe dm-aclb
}

# A degraded pool cleans at once, unless its origin refuses. Writes and cleaning end this.
keep_dirty() {
	td_set origin fail=write
}

scatter_writes() {
	rig_mend origin
	rig_put $(($1 + 3)) 130
	rig_put $(($1 + 1000)) 1
	rig_put $(($1 + 8190)) 515
	rig_flush
}

# write_pool STATE: also sets $facts to what that release then says of the pool.
write_pool() {
	local disk field

	use_old
	rig_new 01 dirty_copies 2 stream.db.range 0-511 member.1.endurance_gb 7 page_ram_mib unset
	sectors_cache "$RIG_POOL" "${CLEAN[@]}"
	scatter_writes 0
	case $1 in
	clean) rig_clean ;;
	degraded)
		keep_dirty
		pool_message pool member 0 fail
		rig_awaits members=FA
		;;
	esac
	if [[ $1 == crashed ]]; then
		rig_crash
	else
		rig_stop
	fi
	for disk in "${DISKS[@]}"; do
		read_uncached "/dev/td-$disk" >"$disk.image"
	done
	cp model model.image

	rig_start 01
	facts=()
	for field in uuid state mode members dirty_bytes lone_bytes lost_bytes; do
		facts+=("$field=$(pool_status pool $field)")
	done
	[[ $1 == clean ]] || assert_gt "$(pool_status pool dirty_bytes)" 0 "dirty bytes"
	[[ $1 == crashed ]] || facts+=("used_bytes=$(pool_status pool used_bytes)")
	rig_stop
}

restore() {
	local disk

	rig_mend origin
	for disk in "${DISKS[@]}"; do
		dd if="$disk.image" of="/dev/td-$disk" bs=1M oflag=direct conv=fsync status=none
	done
	cp model.image model
	[[ $state != degraded ]] || keep_dirty
}

# is_as_written STATE: before any read has changed what is cached.
is_as_written() {
	local before

	rig_is "${facts[@]}"
	assert_eq "$(pool_get pool members/1/endurance_gb) $(pool_get pool streams/db/range)" \
		"7 0-511" "the settings"
	[[ $1 == clean || $1 == dirty ]] || return 0
	before=$(origin_reads pool)
	rig_check "${CLEAN[@]}"
	assert_eq "$(origin_reads pool)" "$before" "reads of the origin, for cached data"
}

reaches_origin() {
	rig_check
	rig_mend origin
	rig_clean
	rig_stop
	rig_check_origin
}

# goes_back STATE ENDING
goes_back() {
	restore
	use_new
	rig_start 01
	rig_is format=1
	is_as_written "$1"
	rig_check
	scatter_writes 200
	"$2"
	use_old
	offline_says_whole
	rig_start 01
	reaches_origin
}

offline_says_whole() {
	"$OLD_ACLB" check /dev/td-ssd{0,1} >report || [[ $state == degraded ]] || fail "$(<report)"
}

old_refuses() {
	local newer='needs a newer release'

	use_old
	rig_stays_down "$newer" 01
	rig_stays_down "$newer" -1 accept_loss 1 accept_origin 1
	rig_writes_nothing tool_refuses "$newer" \
		"$OLD_ACLB" recover --origin /dev/td-origin /dev/td-ssd{0,1}
	rig_writes_nothing assert_fails "$OLD_ACLB" check /dev/td-ssd{0,1}
	rig_writes_nothing assert_fails "$OLD_ACLB" create other --origin /dev/td-origin /dev/td-ssd1
}

# upgrades STATE ENDING
upgrades() {
	restore
	use_new
	rig_start 01
	pool_message pool upgrade
	rig_is format=2
	is_as_written "$1"
	"$2"
	old_refuses
	use_new
	rig_start 01
	rig_is format=2
	[[ $2 == rig_crash ]] || is_as_written "$1"
	reaches_origin
}

# Wherever the cut falls, that release either has all the data or changes nothing.
survives_cut_upgrade() {
	local after=0 acknowledged='' before opened=0 refused=0

	td_set ssd0 keep=seeded
	td_set ssd1 keep=seeded
	until [[ $acknowledged ]]; do
		restore
		use_new
		rig_start 01
		td_cut $((++after)) $after write,flush
		pool_message pool upgrade || assert_fails td_powered
		! td_powered || acknowledged=1
		rig_crash

		use_old
		before=$(td_changes /dev/td-*)
		if rig_start 01; then
			assert_eq "$acknowledged" '' "that release opened an upgraded pool"
			opened=$((opened + 1))
			rig_check
			scatter_writes 200
			rig_stop
		else
			refused=$((refused + 1))
			assert_eq "$(td_changes /dev/td-*)" "$before" "writes, after a refusal"
		fi
		use_new
		rig_start 01
		reaches_origin
	done
	note "after cuts in the upgrade, that release opened $opened pools and refused $refused"
}

modprobe dm-aclb
for state in clean crashed degraded dirty; do
	write_pool $state
	for ending in rig_stop rig_crash; do
		note "$state, $ending"
		goes_back $state $ending
		upgrades $state $ending
	done
done
survives_cut_upgrade
