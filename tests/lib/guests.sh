# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Volumes on the rig's pool, through dmsetup. The volume NAME is /dev/mapper/NAME on
# the test disk NAME, and has a model of its own.
#
#   guests_new SEATS [KEY VALUE...]    as rig_new, for a pool with no first volume
#   guests_start SEATS [KEY VALUE...]  as rig_start
#   guests_stop, guests_crash          of the pool and all of its volumes
#
#   guest_disk NAME [TD_OPTION...]     a new origin, and its model
#   guest_table NAME [KEY VALUE...]    GUEST_ORIGIN and GUEST_SECTORS choose others
#   guest_start NAME [KEY VALUE...]    likewise guest_reload
#   guest_new NAME [KEY VALUE...]      a new origin, attached
#   guest_do NAME RIG_COMMAND...       rig_put, rig_check and the like, on that volume
#   guest_is NAME FIELD=VALUE...       asserts on its status; guest_awaits waits for it
#   guest_clean NAME
#   guest_entry NAME FIELD             prints that from the pool's list of volumes

guests_table() {
	local table

	table=$(rig_table "$@")
	echo "0 8 aclb-pool ${table#*td-origin }"
}

guests_start() {
	dmsetup create pool --table "$(guests_table "$@")"
}

guests_new() {
	local seats=$1 i

	[[ ! -e $RIG_POOL ]] || guests_stop
	td_destroy_all
	for ((i = 0; i < ${#seats}; i++)); do
		td_create "ssd${seats:i:1}" "${RIG_SSD_SIZE:-4M}" keep=0 completion=mixed
	done
	guests_start "$seats" mode writeback placement round-robin dirty_low 100 dirty_high 100 \
		page_ram_mib "${ACLB_PAGE_RAM:-0}" "${@:2}"
}

guests_stop() {
	local name

	for name in $(dmsetup ls --target aclb-volume | awk '/[0-9]\)$/ { print $1 }'); do
		dmsetup remove "$name"
	done
	rig_stop
}

guests_crash() {
	td_cut
	guests_stop
	td_restore
}

guest_disk() {
	td_create "$1" 16M keep=0 completion=mixed "${@:2}"
	rig_link_patterns
	mkdir -p "guest-$1"
	ln -sf ../noise "guest-$1/noise"
	# No sector is like another volume's.
	tr '\n' "${1:0:1}" <first-contents >"guest-$1/model"
	dd if="guest-$1/model" of="/dev/td-$1" bs=1M oflag=direct conv=fsync status=none
}

guest_table() {
	local name=$1
	shift

	echo "0 ${GUEST_SECTORS:-32768} aclb-volume $RIG_POOL ${GUEST_ORIGIN:-/dev/td-$name}" \
		"$name${1+ $# $*}"
}

guest_start() {
	dmsetup create "$1" --table "$(guest_table "$@")"
}

guest_reload() {
	dmsetup reload "$1" --table "$(guest_table "$@")" && dmsetup resume "$1"
}

guest_new() {
	guest_disk "$1"
	guest_start "$@"
}

guest_do() {
	local seed=$RANDOM

	(cd "guest-$1" && RANDOM=$seed && RIG_POOL=/dev/mapper/$1 "${@:2}")
}

guest_shows() {
	local status word

	status=$(pool_status "$1") || return
	echo "$status"
	for word in "${@:2}"; do
		[[ " $status " == *" $word "* ]] || return
	done
}

guest_is() {
	guest_shows "$@" >status-seen || mismatch "the status of $1" "${*:2}" "$(<status-seen)"
}

guest_awaits() {
	eventually 60 guest_shows "$@"
}

guest_clean() {
	pool_message "$1" clean
	guest_awaits "$1" cleaning=0
}

guest_entry() {
	pool_message pool volumes | grep "^name=$1 " | grep -oP " $2=\K\S*"
}
