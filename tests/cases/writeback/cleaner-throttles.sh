# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: in a full pool, scattered writes wait for the cleaner, but not for long if it is stuck
# Needs: program:fio module:aclb-testdisk module:dm-aclb

# scatter fio_write|fio_check SEED
scatter() {
	$1 "$RIG_POOL" --offset=8M --size=8M --bsrange=4k-4k --io_size=4M --randseed="$2" \
		--output=fio.log
}

# stall [SETTING VALUE]...: a full pool whose cleaner has just got stuck.
stall() {
	rig_new 0 "$@"
	scatter fio_write 1
	td_set origin hold=flush
	start=${EPOCHREALTIME/./}
	rig_marks 50 75
	td_wait_held origin
}

stalled_ms() {
	echo $(((${EPOCHREALTIME/./} - start) / 1000))
}

for pages in 0 auto; do
	stall page_ram_mib $pages
	rig_promptly rig_put 10240 8
	assert_ge "$(stalled_ms)" 1900 "ms until the write gave up ($pages)"
	td_release origin

	scatter fio_write 2
	rig_flush
	rig_crash
	rig_start 0
	scatter fio_check 2
	rig_check
done

note "Of two writes that are close together, one does not wait. A slow machine gets more tries."
for _ in 1 2 3 4 5; do
	stall
	writers=()
	for sector in 10240 12288; do
		rig_put $sector 8 &
		writers+=($!)
	done
	wait -n "${writers[@]}"
	first=$(stalled_ms)
	td_release origin
	wait
	((first >= 1900)) || break
done
assert_lt "$first" 1900 "ms until one of two had ended"
