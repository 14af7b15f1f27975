# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: in a full pool, scattered writes wait for the cleaner, but not for long if it is stuck
# Needs: program:fio module:aclb-testdisk module:dm-aclb

# scatter fio_write|fio_check SEED
scatter() {
	$1 "$RIG_POOL" --offset=8M --size=8M --bsrange=4k-4k --io_size=4M --randseed="$2" \
		--output=fio.log
}

for pages in 0 auto; do
	rig_new 0 page_ram_mib $pages
	scatter fio_write 1

	td_set origin hold=flush
	start=${EPOCHREALTIME/./}
	rig_marks 50 75
	td_wait_held origin
	rig_promptly rig_put 1024 8
	assert_ge $(((${EPOCHREALTIME/./} - start) / 1000)) 1900 "ms until the write gave up ($pages)"
	td_release origin

	scatter fio_write 2
	rig_flush
	rig_crash
	rig_start 0
	scatter fio_check 2
	rig_check
done
