# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: ext4 and XFS outlast dying, hanging and lying SSDs, cuts and commands, and stay cached
# Needs: program:aclb program:fio program:mkfs.ext4 program:mkfs.xfs module:ext4 module:xfs module:aclb-testdisk module:dm-aclb
# Timeout: 1800
# Slow: yes
#
# Each step finds three sound members under load, and harms at most one. ACLB_SEED
# repeats the order of a run's steps.

SOAK_SECONDS=200
LOAD_FILES=4
LOAD_OPTIONS=(--size=4M --bsrange=512-96k --iodepth=8 --output=fio.log)
# Within the slots of an SSD of 8 MiB.
SLOTS=$RIG_DATA_SECTOR+13000
STEPS=(die hang lie cut die_and_cut hang_and_cut lie_and_cut lose_in_cut swap clean retune scrub
	restart)

# Ends the load quietly if a cut explains its error.
load_failed() {
	! td_powered || fail "$1 failed while power was on: $(tail -n 20 fio.log)"
}

# promised/bulk-N has the seed of what bulk-N holds, unless that is being written.
write_bulk() {
	local pass name

	for ((pass = $1; ; pass++)); do
		name=bulk-$((pass % LOAD_FILES))
		rm -f "promised/$name"
		if ! fio_verify "mnt/$name" "${LOAD_OPTIONS[@]}" --randseed="$pass" --fsync=16 \
			--end_fsync=1 || ! sync mnt || ! td_powered; then
			load_failed "pass $pass"
			return
		fi
		echo "$pass" >"promised/$name"
		[[ -e load-wanted ]] || return 0
	done
}

# These keep the filesystem's journal busy. promised/small has the same files.
write_small() {
	local number name text

	for ((number = $1; ; number++)); do
		name=small/$((number % 100))
		printf -v text "%0$((1 + number * 7919 % 20000))d" "$number"
		rm -f "promised/$name"
		if ! echo "$text" >mnt/new || ! mv mnt/new "mnt/$name" ||
			! sync "mnt/$name" mnt/small || ! td_powered; then
			load_failed "writing $name"
			return
		fi
		echo "$text" >"promised/$name"
		[[ -e load-wanted ]] || return 0
		sleep 0.2
	done
}

load_start() {
	: >load-wanted
	((first_pass += 1001))
	write_bulk "$first_pass" &
	writers=($!)
	write_small "$first_pass" &
	writers+=($!)
}

load_stop() {
	local writer

	rm load-wanted
	for writer in "${writers[@]}"; do
		wait "$writer"
	done
}

# Waits until the load has done so many more requests.
load_runs() {
	local file

	file=$(pool_sysfs pool)/../stat
	eventually 90 rig_completed_over "$file" $(($(rig_completed "$file") + $1))
}

# The filesystem has just been mounted, so all of this comes from the pool.
check_files() {
	local file

	for file in promised/bulk-*; do
		[[ ! -e $file ]] ||
			fio_check "mnt/${file#*/}" "${LOAD_OPTIONS[@]}" --randseed="$(<"$file")"
	done
	(cd promised && find small -type f -exec md5sum {} +) >sums
	[[ ! -s sums ]] || (cd mnt && md5sum --check --quiet) <sums
}

new_ssd() {
	new=/dev/td-ssd$((ssds++))
	td_create "${new#*-}" 8M latency_us=$((RANDOM % 3 * 100)) completion=mixed
}

# Prints the disk of the member with that index, or the index if it is missing.
member() {
	local words

	read -ra words < <(dmsetup table pool)
	if [[ ${words[$1 + 5]} == - ]]; then
		echo "$1"
	else
		echo "/dev/$(basename "$(readlink "/sys/dev/block/${words[$1 + 5]}")")"
	fi
}

member_is() {
	local letters

	letters=$(pool_status pool members)
	echo "$letters"
	[[ ${letters:$1:1} == "$2" ]]
}

# Replaces whichever member is out of service.
mend() {
	local letters sound

	letters=$(pool_status pool members)
	if [[ $letters != AAA ]]; then
		sound=${letters%%[^A]*}
		new_ssd
		aclb replace pool "$(member ${#sound})" "$new"
	fi
	rig_awaits state=ok members=AAA lone_bytes=0
}

start() {
	aclb assemble --pool pool "$@"
	mount -t "$filesystem" "$RIG_POOL" mnt
	check_files
	load_start
}

power_is_off() {
	! td_powered
}

crash() {
	td_cut "$RANDOM" $((1 + RANDOM % 100)) write,flush
	eventually 90 power_is_off
	load_stop
	umount mnt
	pool_remove pool
	td_restore
	td_set "$victim" fail=none hold=none lie=none
}

make_it_hang() {
	td_set "$victim" hold=all
	eventually 60 member_is "$index" F
}

has_caught_lies() {
	(($(pool_status pool checksum_errors) > 0))
}

# The pass after a crash takes what it reads on trust, where a block was being written.
make_it_lie() {
	aclb set pool verify always
	rig_awaits scrub_bytes=0
	td_set "$victim" "lie=read@$SLOTS"
	pool_message pool scrub
	eventually 60 has_caught_lies
}

step_die() {
	td_set "$victim" fail=all
	eventually 60 member_is "$index" F
}

step_hang() {
	make_it_hang
	aclb set pool dirty_high $((40 + RANDOM % 50))
	td_release "$victim"
	rig_awaits members=AAA
}

# Its count of errors leaves with it.
step_lie() {
	make_it_lie
	load_runs 200
	new_ssd
	aclb replace pool "$victim" "$new"
	aclb set pool verify background
}

step_cut() {
	crash
	start
}

step_die_and_cut() {
	td_set "$victim" fail=all
	step_cut
}

# The load may be waiting for the member, so the cut does not count on its I/O.
step_hang_and_cut() {
	make_it_hang
	td_cut "$RANDOM"
	step_cut
}

step_lie_and_cut() {
	make_it_lie
	step_cut
}

step_lose_in_cut() {
	crash
	td_destroy "$victim"
	start --degraded
}

step_swap() {
	new_ssd
	aclb add pool "$new"
	load_runs 100
	aclb remove pool "$victim"
}

step_clean() {
	aclb clean pool
}

step_retune() {
	local modes=(writethrough writearound passthrough)

	aclb set pool mode "${modes[RANDOM % 3]}"
	load_runs 200
	aclb set pool mode writeback
}

step_scrub() {
	pool_message pool scrub
	rig_awaits scrub_bytes=0
}

step_restart() {
	load_stop
	umount mnt
	aclb stop pool
	start
}

# Takes every step once, in a new order. Victims take turns, since none may rejoin for ever.
take_steps() {
	local left=("${STEPS[@]}") pick

	while ((${#left[@]})); do
		pick=$((RANDOM % ${#left[@]}))
		load_runs 100
		index=$((steps++ % 3))
		victim=$(member "$index")
		echo "$SECONDS s, $filesystem: ${left[pick]}, with $victim"
		"step_${left[pick]}"
		mend
		rig_is checksum_errors=0 corrupt_bytes=0 lost_bytes=0
		left=("${left[@]:0:pick}" "${left[@]:pick+1}")
		((steps < ${#STEPS[@]} || SECONDS < deadline)) || break
	done
}

# New data is written back and mirrored, and is then read from the SSDs alone.
check_caching() {
	local options=(--size=1M --bsrange=4k-16k) hits misses

	aclb set pool dirty_high 90
	aclb set pool dirty_low 80
	aclb clean pool
	fio_write mnt/last "${options[@]}" --end_fsync=1
	rig_is state=ok members=AAA write_back=1 lone_bytes=0
	assert_ge "$(pool_status pool dirty_bytes)" $((512 << 10)) "dirty bytes at the end"
	hits=$(pool_status pool read_hits) misses=$(pool_status pool read_misses)
	fio_check mnt/last "${options[@]}"
	hits=$(($(pool_status pool read_hits) - hits))
	misses=$(($(pool_status pool read_misses) - misses))
	assert_gt "$hits" $((9 * misses)) "hits at the end, against $misses misses"
}

# soak FILESYSTEM CHECKER...
soak() {
	local filesystem=$1 deadline=$((SECONDS + SOAK_SECONDS)) steps=0 ssds=0 first_pass=0
	local index victim new writers

	# mkfs.xfs wants 300 MiB. The files outgrow the cache, so it evicts and cleans.
	td_create origin 320M latency_us=300 completion=mixed
	"mkfs.$filesystem" -q /dev/td-origin
	new_ssd && new_ssd && new_ssd
	aclb create pool --origin /dev/td-origin --mode writeback /dev/td-ssd{0,1,2}
	aclb set pool member_timeout_ms 2000
	mount -t "$filesystem" "$RIG_POOL" mnt
	mkdir -p {mnt,promised}/small
	sync -f mnt

	load_start
	while ((SECONDS < deadline)); do
		take_steps
	done
	load_stop
	check_caching
	pool_message pool scrub
	rig_awaits scrub_bytes=0
	rig_is checksum_errors=0 corrupt_bytes=0
	umount mnt
	"${@:2}" "$RIG_POOL"

	# The origin alone must then have it all.
	aclb detach pool
	pool_remove pool
	"${@:2}" /dev/td-origin
	mount -t "$filesystem" /dev/td-origin mnt
	check_files
	umount mnt
	note "$filesystem came through $steps steps, on $ssds SSDs"
	eventually 10 td_destroy_all
	rm -r promised
}

seed=${ACLB_SEED:-$RANDOM}
echo "ACLB_SEED=$seed"
RANDOM=$seed
mkdir mnt
soak ext4 e2fsck -fn
soak xfs xfs_repair -n
