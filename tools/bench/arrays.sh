# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154  # It shares variables with contenders.sh.
#
# A peer takes one cache device. array_start makes one of $ssds, and sets $fast to it.

STRIPE=$PREFIX-stripe
RAID=/dev/md/$PREFIX
CHUNK_SECTORS=128
# The mixed pool's speeds are 4:4:1:1.
WEIGHTED_LEGS=(0 1 0 1 2 0 1 0 1 3)

# stripe_create SSD_INDEX...: an SSD that is named again gives its next part.
stripe_create() {
	local -A uses=() used=()
	local legs=() sectors=$((1 << 62)) room i

	for i; do
		uses[$i]=$((${uses[$i]:-0} + 1))
		room=$(($(blockdev --getsz "${ssds[i]}") / uses[$i] / CHUNK_SECTORS * CHUNK_SECTORS))
		((room >= sectors)) || sectors=$room
	done
	for i; do
		legs+=("${ssds[i]}" $((${used[$i]:-0} * sectors)))
		used[$i]=$((${used[$i]:-0} + 1))
	done
	dmsetup create "$STRIPE" --table "0 $(($# * sectors)) striped $# $CHUNK_SECTORS ${legs[*]}"
	fast=/dev/mapper/$STRIPE
}

# With no write-intent bitmap, which would slow the peers down, and no first resync.
raid_create() {
	local level=$((${#ssds[@]} > 2 ? 10 : 1))

	modprobe raid$level
	MDADM_NO_UDEV=1 mdadm --quiet --create "$RAID" --run --assume-clean --metadata=1.2 \
		--bitmap=none --level=$level --raid-devices=${#ssds[@]} "${ssds[@]}"
	fast=$RAID
}

array_start() {
	if ((${#ssds[@]} == 1)); then
		fast=${ssds[0]}
		return
	fi
	case $contender in
	*-raid | bcache-defaults) raid_create ;;
	*-weighted) stripe_create "${WEIGHTED_LEGS[@]}" ;;
	*) stripe_create "${!ssds[@]}" ;;
	esac
}

remove_mapping() {
	! dmsetup info "$1" &>/dev/null || dmsetup remove --retry "$1"
}

array_stop() {
	remove_mapping "$STRIPE"
	[[ ! -e $RAID ]] || MDADM_NO_UDEV=1 mdadm --quiet --stop "$RAID"
	rm -f "$RAID"
}
