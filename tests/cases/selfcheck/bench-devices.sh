# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: on given devices the benchmark takes a slice or all, and leaves nothing running
# Needs: program:fio program:jq program:mdadm program:aclb module:aclb-model module:raid1
# Timeout: 600
# Slow: yes

DEVICES='/dev/disk /dev/ssd0 /dev/ssd1'

bench() {
	"$TESTS/../tools/bench/run" --out out --runs 1 --origin /dev/disk --ssd /dev/ssd0 \
		--ssd /dev/ssd1 "$@"
}

written_mib() {
	awk '{ print $7 / 2048 }' "/sys/block/$1/stat"
}

figure() {
	jq ".scenarios[0].runs[\"$1\"].$2[0]" out/results.json
}

pool_mib() {
	echo $(($(grep -oP ' size_bytes=\K\d+' out/raw/*/aclb/1/status) >> 20))
}

assert_nothing_left() {
	local device

	assert_eq "$(dmsetup ls)" "No devices found"
	assert_fails grep -q ' : active' /proc/mdstat
	assert_fails compgen -G '/etc/aclb/pools/*'
	for device in $DEVICES; do
		cmp -n $((1 << 20)) "$device" /dev/zero
	done
}

rm -rf /etc/aclb/pools
model_disk disk 700
model_ssd ssd0 80
model_ssd ssd1 80
defer model_remove disk ssd0 ssd1

tool_refuses 'does not name exactly' bench --whole --precondition --destroy /dev/disk set-2x
tool_refuses 'leaving out set-10x: /dev/disk is too small' bench --destroy "$DEVICES" set-10x
assert_eq "$(written_mib disk) $(written_mib ssd0)" "0 0" "written by runs that were refused"

bench --destroy "$DEVICES" --contenders 'aclb dm-cache-raid' --limit 1 sequential-write
assert_between "$(pool_mib)" 124 128 "the size of a pool of slices"
assert_gt "$(figure dm-cache-raid mibps)" 0
assert_eq "$(figure aclb flash)" null "flash, which a slice does not tell"
cmp -i $((64 << 20)):0 -n $((16 << 20)) /dev/ssd0 /dev/zero
assert_nothing_left

before=$(written_mib ssd1)
bench --destroy "$DEVICES" --contenders disk --whole --precondition sequential-scan
assert_between "$(written_mib ssd1)" $((${before%.*} + 160)) $((${before%.*} + 164)) \
	"MiB after preconditioning"
# It reads four times the size of the SSDs, at 150 MB/s.
assert_between "$(figure disk disk)" 4.4 4.7 "the disk's busy seconds"
assert_eq "$(figure disk ssd)" 0 "MiB that the bare disk sends to the SSDs"

bench --destroy "$DEVICES" --contenders aclb --whole --limit 1 --set 'block_kib 128 skew 0' \
	sync-writes
assert_between "$(pool_mib)" 156 160 "the size of a pool of whole SSDs"
assert_gt "$(figure aclb ssd)" 0
assert_ge "$(figure aclb flash)" "$(figure aclb ssd)" "MiB of flash"
assert_nothing_left
