# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154  # The variables are tools/bench/run's.
#
# What stands between a command line and the destruction of real devices.

# shellcheck source=tools/bench/real.sh
. "$ROOT/tools/bench/real.sh"

# suits_real_devices SCENARIO CONTENDER
#
# The rest need a property of the model, or have data of a fixed size.
suits_real_devices() {
	matches "${POOL_OF[$1]}" pair mixed equal && ! matches "$1" 'cost-*' 'volumes-*' &&
		! matches "${WORKLOAD_OF[$1]}" 'program:*' && ! matches "$2" '*-weighted' &&
		{ ((${#ssds[@]} > 1)) || ! matches "$2" '*-raid' aclb-single; }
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
	local device directory other

	[[ $origin && ${ssds[*]} ]] || die "real devices need both --origin and --ssd"
	((${#ssds[@]} <= 64)) || die "a pool has at most 64 SSDs"
	((EUID == 0)) || die "real devices need root"
	need python3:/usr/bin/python3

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
	done
}

# fits_real_devices SCENARIO: if not, it says why.
fits_real_devices() {
	local device needed_mib=$((CACHE_MIB_OF[${POOL_OF[$1]}] / ${#ssds[@]}))

	for device in "${ssds[@]}"; do
		(($(size_mib_of "$device") >= needed_mib)) && continue
		say "leaving out $1: $device is smaller than $needed_mib MiB"
		return 1
	done
	real_span_mib "$1" "$origin" "${ssds[@]}" >/dev/null && return
	say "leaving out $1: $origin is too small beside the SSDs"
	return 1
}

sorted_words() {
	tr -s '[:space:]' '\n' <<<"$1" | sed '/^$/d' | sort
}

obtain_consent() {
	local answer=$destroy

	if [[ ${plan[*]} == */aclb* ]]; then
		[[ -d /sys/module/dm_aclb ]] || modprobe -qn dm-aclb ||
			die "the module dm-aclb is not installed for this kernel"
		command -v aclb >/dev/null || die "the command aclb is not installed"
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
