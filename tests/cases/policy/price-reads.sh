# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a full pool writes next to nothing for reads that never repeat, and caches those that do
# Needs: program:fio module:aclb-testdisk module:dm-aclb

# reads OPTION...: prints the KiB that they have the SSD written.
reads() {
	local before

	before=$(td_count ssd0 sectors_written)
	fio_run "$RIG_POOL" --rw=randread --output=fio.log "$@"
	echo $((($(td_count ssd0 sectors_written) - before) / 2))
}

td_create origin 64G
td_create ssd0 32M
pool_create pool /dev/td-{origin,ssd0}
assert_ge "$(reads --bs=64k --size=48M)" 30000 "KiB that an empty pool takes"
cold=$(reads --bs=4k --offset=1G --number_ios=10240)
note "$cold KiB were written for 40 MiB that never repeat."
assert_lt "$cold" 10240 "those KiB"

hot=(--bs=4k --blockalign=256k --offset=256M --size=128M --number_ios=512)
for _ in 1 2 3; do
	reads "${hot[@]}" >/dev/null
done
misses=$(pool_status pool read_misses)
reads "${hot[@]}" >/dev/null
assert_le $(($(pool_status pool read_misses) - misses)) 25 "misses in a fourth pass over 512 pages"
