# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: every mode returns what was written, from 512 bytes to 4 MiB, on two CPUs
# Needs: program:fio module:aclb-testdisk module:dm-aclb
# Timeout: 400

POOL=/dev/mapper/pool
HALVES=(--numjobs=2 --size=8M --offset_increment=8M --cpus_allowed_policy=split
	"--cpus_allowed=0-$(($(nproc) > 1))")
SIZES=--bssplit=512/25:3584/25:66048/30:523776/15:4m/5

td_create origin 16M latency_us=200 completion=mixed
td_create ssd0 2M completion=mixed
td_create ssd1 3M latency_us=100 completion=mixed

seed=1
fio_write /dev/td-origin --rw=write --bsrange=1m-1m --randseed=$seed
for mode in writethrough writeback writearound passthrough; do
	td_erase ssd0
	td_erase ssd1
	pool_create pool /dev/td-{origin,ssd0,ssd1} -- mode $mode

	# Reading what the origin held leaves the cache full of data to go stale.
	fio_verify $POOL "${HALVES[@]}" $SIZES --rw=randread --randseed=$seed
	fio_verify $POOL "${HALVES[@]}" $SIZES --randseed=$((++seed))
	fio_verify $POOL --rw=write --bsrange=4m-4m --offset=512 --size=8M --randseed=$seed
	[[ $mode == passthrough ]] || assert_gt "$(pool_status pool read_hits)" 0 "hits in $mode"

	pool_message pool clean
	eventually 60 prints 0 pool_status pool dirty_bytes
	pool_remove pool
done
fio_verify /dev/td-origin --rw=read --bsrange=1m-1m --randseed=$seed
