# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# What initramfs-tools and dracut both do at boot. Each has its own aclb_shell, which shows
# the file $ACLB_SAID and returns when the administrator is done.

ACLB_SAID=/run/aclb/said
ACLB_DONE=/run/aclb/root-volumes-started
ACLB_WAIT_SECONDS=60
ACLB_LACKING=3

aclb_step() {
	mkdir -p /run/aclb
	aclb boot "$1" >$ACLB_SAID 2>&1 || return
	cat $ACLB_SAID
	: >$ACLB_DONE
}

# Returns only once the volumes are there.
aclb_insist() {
	until [ -e $ACLB_DONE ] || aclb_step start; do
		aclb_shell
	done
}

# Fails if it is worth waiting, and calling this again.
aclb_try() {
	[ -e $ACLB_DONE ] || aclb_step try
	case $? in
	0) return 0 ;;
	"$ACLB_LACKING") ;;
	*)
		aclb_shell
		aclb_insist
		return 0
		;;
	esac

	IFS=. read -r aclb_now _ </proc/uptime
	[ -n "${aclb_began:-}" ] || echo "aclb: waiting for the cached disk and its SSDs"
	aclb_waited=$((aclb_now - ${aclb_began:=$aclb_now}))
	# An origin may be an array that lacks a disk. A scan could find one on a bare origin, but
	# this starts only those that udev has begun.
	if [ $aclb_waited -ge $((ACLB_WAIT_SECONDS / 2)) ] && [ -e /proc/mdstat ]; then
		mdadm --incremental --run --scan >/dev/null 2>&1
	fi
	[ $aclb_waited -ge $ACLB_WAIT_SECONDS ] || return
	aclb_insist
	return 0
}

# Whether the device is an origin. Then nothing but its volume may be mounted.
aclb_is_origin() {
	[ -b "$1" ] || return
	case $(aclb udev "$1") in
	*ACLB_ROLE=origin*) ;;
	*) false ;;
	esac
}
