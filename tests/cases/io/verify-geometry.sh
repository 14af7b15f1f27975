# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: data reads back with every block size, and with 1 or 64 unlike members
# Needs: program:fio module:aclb-testdisk module:dm-aclb
# Timeout: 300

# verify SEED BLOCK_KIB MEMBER...
verify() {
	pool_create pool /dev/td-origin "${@:3}" -- block_kib "$2" placement round-robin
	fio_verify /dev/mapper/pool --randseed="$1"
	assert_gt "$(pool_status pool read_hits)" 0 "hits with $2 KiB blocks"
}

td_create origin 6M latency_us=200 completion=mixed
td_create ssd 3M latency_us=100 completion=mixed
for kib in 32 64 128 256; do
	verify $kib $kib /dev/td-ssd
	pool_remove pool
	td_erase ssd
done

for i in {0..63}; do
	td_create "ssd$i" $((2048 + i * 9))K latency_us=$((i % 4 * 100)) \
		write_cache=$((i % 2)) completion=mixed
done
verify 1 32 /dev/td-ssd{0..63}
sysfs=$(pool_sysfs pool)
for i in {0..63}; do
	assert_gt "$(<"$sysfs/members/$i/reads")" 0 "reads of member $i"
done
