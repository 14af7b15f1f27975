# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The rig: a pool called "pool" on the test disks origin and ssd0, ssd1, ..., and
# a file, "model", of what its first 8 MiB must hold. A cut keeps nothing that is
# unflushed. SEATS has a character for each member: "0-2" is ssd0, a missing one
# and ssd2. FIRST and COUNT are in sectors.
#
#   rig_new SEATS [KEY VALUE...]     new disks, of RIG_SSD_SIZE (4M), and a pool that
#                                    writes back, places in turn and does not clean; it
#                                    has whole blocks alone, unless ACLB_PAGE_RAM is set;
#                                    the VALUE "unset" leaves a key out
#   rig_seed                         the part of that which fills the origin and the model
#   rig_start SEATS [KEY VALUE...]   on the disks as they are; likewise rig_reload
#   rig_refuses REGEX COMMAND...     it fails, and the kernel's log says why
#   rig_writes_nothing COMMAND...    it leaves every disk as it was
#   rig_stays_down REGEX SEATS [KEY VALUE...]   so does rig_start, writing nothing
#   rig_stop, rig_crash              a clean stop; a power cut
#   rig_panic                        stops dead, but the disks keep their caches
#   rig_kill DISK...                 they fail all I/O, from the same moment on
#   rig_mend DISK...
#   rig_scribble DISK FIRST COUNT    writes noise, behind the pool's back
#   rig_clean                        orders a cleaning and waits for its end
#   rig_marks LOW HIGH
#
#   rig_put FIRST COUNT [DD_OPTION]  writes new data to the pool and the model
#   rig_zero FIRST COUNT             likewise, by write-zeroes
#   rig_discard FIRST COUNT          leaves the model to rig_adopt
#   rig_adopt FIRST COUNT            the range is as it was, or zero, and must stay so
#   rig_flush
#   rig_read FIRST COUNT [DEVICE]    to standard output
#   rig_check [FIRST COUNT]          the pool agrees with the model
#   rig_check_origin [FIRST COUNT]
#
#   rig_is FIELD=VALUE...            asserts on the status; rig_awaits waits for it
#   rig_logged REGEX                 prints how many lines of the kernel's log match
#   rig_in_flight READS WRITES       a condition: the pool has just so many requests
#   rig_wrote DISK SECTORS           a condition: it has been sent at least so many
#   rig_ended PID                    a condition
#   rig_promptly COMMAND...          it ends, though a gate is shut
#
# Loads, in the background, on the 4 MiB that follow the model:
#   rig_load_start                   passes of fio_verify, each with new data
#   rig_load_busy                    waits until more requests have completed
#   rig_load_stop                    lets the pass end; fails if any pass did
#   rig_load_check [DEVICE]          the last pass's data is there
#   rig_steady_start OPTION...       fio with no pause and no verification
#   rig_steady_stop

RIG_POOL=/dev/mapper/pool
RIG_MODEL_SECTORS=16384
# The cases share these files, so none may write to them.
RIG_PATTERNS=/tmp/aclb-patterns
RIG_LOAD_OPTIONS=(--offset=8M --size=4M --bsrange=512-96k --iodepth=8 --output=fio.log)
# Where the slot table and the first slot of a small member begin.
# shellcheck disable=SC2034
RIG_TABLE_SECTOR=2048 RIG_DATA_SECTOR=2176

# No two sectors are alike. /dev/urandom can take an emulated CPU long to seed.
rig_link_patterns() {
	if [[ ! -e $RIG_PATTERNS/ready ]]; then
		mkdir -p "$RIG_PATTERNS"
		seq 1000000 2048575 >"$RIG_PATTERNS/first-contents"
		seq 3000000 4060000 >"$RIG_PATTERNS/noise"
		: >"$RIG_PATTERNS/ready"
	fi
	[[ -e noise ]] || ln -sf "$RIG_PATTERNS"/{first-contents,noise} .
}

rig_seed() {
	rig_link_patterns
	cp first-contents model
	dd if=model of=/dev/td-origin bs=1M oflag=direct conv=fsync status=none
}

rig_new() {
	local -A settings=([mode]=writeback [placement]=round-robin [dirty_low]=100 [dirty_high]=100
		[page_ram_mib]=${ACLB_PAGE_RAM:-0})
	local seats=$1 words=() key i
	shift

	[[ ! -e $RIG_POOL ]] || rig_stop
	td_destroy_all
	td_create origin 16M keep=0 completion=mixed ${RIG_ORIGIN_OPTION:+"$RIG_ORIGIN_OPTION"}
	for ((i = 0; i < ${#seats}; i++)); do
		td_create "ssd${seats:i:1}" "${RIG_SSD_SIZE:-4M}" keep=0 completion=mixed \
			${RIG_SSD_OPTION:+"$RIG_SSD_OPTION"}
	done
	rig_seed

	while (($#)); do
		settings[$1]=$2
		shift 2
	done
	for key in "${!settings[@]}"; do
		[[ ${settings[$key]} == unset ]] || words+=("$key" "${settings[$key]}")
	done
	rig_start "$seats" "${words[@]}"
}

# RIG_ORIGIN and RIG_SECTORS choose another origin and another length.
rig_table() {
	local seats=$1 members='' i
	shift

	for ((i = 0; i < ${#seats}; i++)); do
		members+=" /dev/td-ssd${seats:i:1}"
	done
	members=${members//\/dev\/td-ssd-/-}
	echo "0 ${RIG_SECTORS:-32768} aclb ${RIG_ORIGIN:-/dev/td-origin} ${#seats}$members${1+ $# $*}"
}

rig_start() {
	dmsetup create pool --table "$(rig_table "$@")"
}

rig_reload() {
	dmsetup reload pool --table "$(rig_table "$@")" && dmsetup resume pool
}

rig_refuses() {
	local before

	before=$(rig_logged "$1")
	assert_fails "${@:2}"
	(($(rig_logged "$1") > before)) ||
		mismatch "the cause of the refusal" "$1" "$(dmesg --notime | tail -n 3)"
}

rig_writes_nothing() {
	local disks=(/dev/td-*) before

	before=$(td_changes "${disks[@]}")
	"$@"
	assert_eq "$(td_changes "${disks[@]}")" "$before" "writes, after a refusal"
}

rig_stays_down() {
	rig_writes_nothing rig_refuses "$1" rig_start "${@:2}"
}

rig_stop() {
	pool_remove pool
}

rig_crash() {
	td_cut
	rig_stop
	td_restore
}

rig_panic() {
	rig_kill /dev/td-*
	rig_stop
	rig_mend /dev/td-*
}

rig_kill() {
	local disk option

	for option in hold=all fail=all hold=none; do
		for disk; do
			td_set "$disk" "$option"
		done
	done
}

rig_mend() {
	local disk

	for disk; do
		td_set "$disk" fail=none
	done
}

rig_scribble() {
	dd if=noise of="/dev/td-$1" bs=$(($3 * 512)) count=1 seek=$(($2 * 512)) \
		oflag=direct,seek_bytes conv=fsync status=none
}

rig_clean() {
	pool_message pool clean
	rig_awaits cleaning=0
}

rig_marks() {
	pool_set pool dirty_low "$1"
	pool_set pool dirty_high "$2"
}

# rig_model SOURCE FIRST COUNT [DD_OPTION]
rig_model() {
	dd if="$1" of=model bs=$(($3 * 512)) count=1 seek=$(($2 * 512)) iflag=skip_bytes \
		oflag=seek_bytes conv=notrunc status=none "${@:4}"
}

rig_put() {
	rig_model noise "$1" "$2" skip=$((2 * RANDOM + 1)) &&
		dd if=model of="$RIG_POOL" bs=$(($2 * 512)) count=1 {skip,seek}=$(($1 * 512)) \
			iflag=skip_bytes oflag=direct,seek_bytes status=none "${@:3}"
}

rig_zero() {
	rig_model /dev/zero "$1" "$2" && rig_discard "$1" "$2" --zeroout
}

rig_discard() {
	blkdiscard --force --offset $(($1 * 512)) --length $(($2 * 512)) "${@:3}" "$RIG_POOL"
}

rig_adopt() {
	rig_read "$1" "$2" >adopted
	! cmp -s -n $(($2 * 512)) adopted /dev/zero || rig_model /dev/zero "$1" "$2"
	rig_check "$1" "$2"
}

rig_flush() {
	sync "$RIG_POOL"
}

rig_read() {
	dd if="${3:-$RIG_POOL}" bs=$(($2 * 512)) count=1 skip=$(($1 * 512)) \
		iflag=direct,skip_bytes status=none
}

# rig_compare DEVICE [FIRST COUNT]
rig_compare() {
	local first=${2:-0} count=${3:-$RIG_MODEL_SECTORS} seen=seen-$BASHPID

	rig_read "$first" "$count" "$1" >"$seen" || fail "cannot read $first+$count of $1"
	cmp -n $((count * 512)) -i 0:$((first * 512)) "$seen" model ||
		fail "wrong data in $first+$count of $1"
}

rig_check() {
	rig_compare "$RIG_POOL" "$@"
}

rig_check_origin() {
	rig_compare /dev/td-origin "$@"
}

rig_shows() {
	local status word

	status=$(dmsetup status --noflush pool) || return
	echo "$status"
	for word; do
		[[ "$status " == *" $word "* ]] || return
	done
}

rig_is() {
	rig_shows "$@" >status-seen || mismatch "the status" "$*" "$(<status-seen)"
}

rig_awaits() {
	eventually 60 rig_shows "$@"
}

rig_logged() {
	dmesg --notime | grep -cE -- "$1" || true
}

rig_in_flight() {
	local reads writes

	read -r reads writes <"$(pool_sysfs pool)/../inflight"
	echo "$reads $writes"
	((reads == $1 && writes == $2))
}

rig_wrote() {
	(($(td_count "$1" sectors_written) >= $2))
}

rig_ended() {
	[[ ! -e /proc/$1 ]]
}

rig_promptly() {
	"$@" &
	eventually 30 rig_ended $!
	wait $!
}

rig_load_passes() {
	local seed=0

	[[ ! -e load-seed ]] || seed=$(<load-seed)
	while :; do
		echo $((++seed)) >load-seed
		# Paced, so that most of a pass is I/O and not fio's start.
		fio_verify "$RIG_POOL" "${RIG_LOAD_OPTIONS[@]}" --randseed="$seed" \
			--rate=,3m --fsync=16 || fail "the load's pass $seed: $(<fio.log)"
		[[ -e load-wanted ]] || break
	done
}

rig_load_start() {
	: >load-wanted
	rig_load_passes &
	rig_load_pid=$!
	rig_load_busy
}

rig_completed() {
	local counts

	read -ra counts <"$1"
	echo $((counts[0] + counts[4]))
}

rig_completed_over() {
	(($(rig_completed "$1") > $2))
}

rig_load_busy() {
	local file

	file=$(pool_sysfs pool)/../stat
	eventually 60 rig_completed_over "$file" $(($(rig_completed "$file") + 8))
}

rig_load_stop() {
	rm load-wanted
	wait "$rig_load_pid"
}

rig_load_check() {
	fio_check "${1:-$RIG_POOL}" "${RIG_LOAD_OPTIONS[@]}" --randseed="$(<load-seed)"
}

rig_steady_start() {
	fio --max-jobs=4 --eta=never --name=steady --thread --filename="$RIG_POOL" --direct=1 \
		--ioengine=libaio --iodepth=4 --offset=8M --size=4M --time_based --runtime=1h \
		--output=steady.log "$@" &
	rig_steady_pid=$!
	rig_load_busy
}

rig_steady_stop() {
	kill "$rig_steady_pid" || fail "the steady load ended early: $(<steady.log)"
	wait "$rig_steady_pid" || true
}
