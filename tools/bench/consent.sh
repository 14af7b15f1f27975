# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # The variables are tools/bench/run's.
#
# What stands between a command line and the destruction of real devices.

# shellcheck source=tools/bench/slices.sh
. "$ROOT/tools/bench/slices.sh"

# suits_real_devices SCENARIO CONTENDER
#
# The rest need a property of the model, or would repeat a mixed-* scenario.
suits_real_devices() {
	[[ $2 != *-weighted ]] && [[ $2 != aclb-mirror || ${#ssds[@]} -gt 1 ]] &&
		matches "$1" 'mixed-*' equal-hot-block equal-neighbour
}

sysfs_of() {
	readlink -f "/sys/dev/block/$(stat -Lc %Hr:%Lr "$1")"
}

# Mounts in any namespace, swap, md, dm and bcache all hold a device exclusively.
is_claimed() {
	! python3 -c 'import os, sys; os.open(sys.argv[1], os.O_RDONLY | os.O_EXCL)' "$1" 2>/dev/null
}

# refuse_if_used DEVICE: it, or any partition of it.
refuse_if_used() {
	local directory part number users

	directory=$(sysfs_of "$1")
	for part in "$directory" "$directory"/*/partition; do
		part=${part%/partition}
		[[ -e $part/dev ]] || continue
		number=$(<"$part/dev")
		users=$(awk -v number="$number" '$3 == number { print $5; exit }' /proc/self/mountinfo)
		[[ -z $users ]] || die "$1 is mounted on $users"
		users=$(ls -m "$part/holders")
		[[ -z $users ]] || die "$1 is held by $users"
		users=$(find -L /proc/[0-9]*/fd -maxdepth 1 -type b -exec stat -Lc '%Hr:%Lr %n' {} + \
			2>/dev/null | awk -F '[ /]' -v number="$number" '$1 == number { print $4 }') || true
		[[ -z $users ]] || die "$1 is open in process ${users%%$'\n'*}"
		! grep -qsxF "/dev/${part##*/}" /sys/block/loop*/loop/backing_file ||
			die "$1 is behind a loop device"
	done
	! is_claimed "$1" || die "$1 is in use"
}

check_devices() {
	local -A named=()
	local device directory other needed_mib=$ORIGIN_MIB

	for device in "$origin" "${ssds[@]}"; do
		[[ $device != *[[:space:]]* ]] || die "'$device' has white space in its name"
		[[ -b $device ]] || die "$device is not a block device"
		directory=$(sysfs_of "$device")/
		for other in "${!named[@]}"; do
			[[ $directory != "$other"* && $other != "$directory"* ]] ||
				die "${named[$other]} and $device are the same device, or one is part of the other"
		done
		named[$directory]=$device
		refuse_if_used "$device"
		[[ $(blockdev --getro "$device") == 0 ]] || die "$device is read-only"
		(($(blockdev --getsize64 "$device") >> 20 >= needed_mib)) ||
			die "$device is smaller than $needed_mib MiB"
		needed_mib=$((CACHE_MIB / ${#ssds[@]} + METADATA_MIB))
	done
}

sorted_words() {
	tr -s '[:space:]' '\n' <<<"$1" | sed '/^$/d' | sort
}

obtain_consent() {
	local answer=$destroy

	[[ $origin && ${ssds[*]} ]] || die "real devices need both --origin and --ssd"
	((${#ssds[@]} <= 64)) || die "a pool has at most 64 SSDs"
	((EUID == 0)) || die "real devices need root"
	need python3:/usr/bin/python3
	check_devices
	if [[ ${plan[*]} == */aclb* && ! -d /sys/module/dm_aclb ]]; then
		modprobe -qn dm-aclb || die "the module dm-aclb is not installed for this kernel"
	fi

	if [[ -z $answer ]]; then
		[[ -t 0 ]] || die "there is no terminal to ask on; name the devices again in --destroy"
		echo "ALL DATA ON THESE DEVICES WILL BE DESTROYED:"
		lsblk -o PATH,SIZE,MODEL,SERIAL,FSTYPE,LABEL "$origin" "${ssds[@]}"
		read -rp "To go on, type their names ($origin ${ssds[*]}): " answer || true
	fi
	[[ $(sorted_words "$answer") == "$(sorted_words "$origin ${ssds[*]}")" ]] ||
		die "the confirmation does not name exactly $origin ${ssds[*]}; nothing was written"
	# The question may have waited for a long time.
	[[ $destroy ]] || check_devices
}
