# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a scan in small reads is fetched ahead, with nothing stored and the hot set kept
# Needs: program:fio module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

# scan FIRST_MIB MIB REQUEST_KIB
scan() {
	dd if=$POOL of=/dev/null bs="$3k" skip=$(($1 * 1024 / $3)) count=$(($2 * 1024 / $3)) \
		iflag=direct status=none
}

# costs WHAT MIB COMMAND...: it reads MIB that are not cached.
costs() {
	local reads sectors stored

	reads=$(td_count origin reads)
	sectors=$(td_count origin sectors_read)
	stored=$(td_count ssd sectors_written)
	"${@:3}" >/dev/null
	reads=$(($(td_count origin reads) - reads))
	echo "$1: $reads reads of the origin"
	assert_le $reads $(($2 * 4)) "reads of the origin for $1"
	assert_le $((($(td_count origin sectors_read) - sectors) / 2048)) $(($2 * 5 / 4)) \
		"MiB read from the origin for $1"
	assert_le $((($(td_count ssd sectors_written) - stored) / 2048)) $(($2 / 4)) \
		"MiB stored for $1"
}

td_create origin 1G
td_create ssd 10M
pool_create pool /dev/td-{origin,ssd}
for _ in 1 2 3 4; do
	scan 0 5 64
done
scan 900 16 1024
assert_eq "$(pool_status pool used_bytes)" "$(pool_status pool size_bytes)" "space in use"

costs "8,192 reads of 8 KiB" 64 scan 100 64 8
costs "reads of 128 KiB" 64 scan 200 64 128

# Requests of these sizes straddle the blocks, and several wait at once.
unaligned=(--offset=300M --size=32M --bsrange=3k-21k --rw=write)
fio_write /dev/td-origin "${unaligned[@]}" >/dev/null
costs "unaligned reads at a depth of 16" 32 fio_check $POOL "${unaligned[@]}"

before=$(td_count origin reads)
scan 0 5 64
assert_le $(($(td_count origin reads) - before)) 2 "reads of the origin for the hot set"
