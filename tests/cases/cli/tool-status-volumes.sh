# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: status, top and metrics show each volume, and say when one is absent or has grown
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:jq program:xfs_io

# reports NAME EXIT_STATUS REGEX...
reports() {
	local status=0

	aclb status "$1" >seen || status=$?
	cat seen
	assert_eq $status "$2" "the exit status"
	views_is_plain seen
	views_shows seen "${@:3}"
}

trio_new 01 dirty_copies 2
trio_dirty
assert_sectors /dev/mapper/a 0 128xaa
reports pool 0 '^pool: ok, 3 volumes$' 'Dirty +196 KiB' \
	'^  pool +td-origin +writeback +16.0 MiB +256 KiB +100 KiB +-$' \
	'^  a +td-origin-a +writeback +4.0 MiB +128 KiB +64.0 KiB +100%$'
reports /dev/mapper/b 0 '^b: ok, writeback$' 'Origin +/dev/td-origin-b' 'Dirty +32.0 KiB, mirrored$'
assert_eq "$(aclb status pool/b --json | jq -c '.pools[0].volumes | map([.name, .device, .sector_size, .dirty_bytes])')" \
	'[["b","/dev/mapper/b",4096,32768]]'
tool_refuses 'none has such a volume' aclb status pool/c

dmsetup remove b
td_set origin-a size=$((6 << 20))
td_set ssd1 size=$((5 << 20))
odd='q"é'
td_create origin-c 4M
dmsetup create c --table "0 8192 aclb-volume $RIG_POOL /dev/td-origin-c $odd 2 in_place 1"
reports pool 0 '4 volumes, 1 ABSENT' '^  b +- +ABSENT ' 'Volume b is absent, and 32.0 KiB of dirty' \
	'Volume a has an origin that has grown, by 2.0 MiB' 'aclb resize a$' \
	'SSD 1 has grown' 'aclb resize pool$' "^  $odd {18}td-origin-c in place" 'starts empty after LVM'
reports b 3 '^b: ABSENT' '32.0 KiB of dirty data waits' 'aclb detach pool/b$'

aclb metrics >aclb.prom
views_shows aclb.prom '^aclb_pool_dirty_bytes\{pool="pool"\} 200704$' \
	'^aclb_volume_dirty_bytes\{pool="pool",volume="-"\} 102400$' \
	'^aclb_volume_state\{pool="pool",volume="b",state="absent"\} 1$' \
	'^aclb_volume_grown_bytes\{pool="pool",volume="a"\} 2097152$' \
	'^aclb_volume_info\{pool="pool",volume="q\\"é",.*in_place="1"\} 1$' \
	'^aclb_member_grown_bytes\{pool="pool",member="1",.*\} 1048576$'

while [[ ! -e enough ]]; do sectors_read /dev/mapper/a 0 128; done &
aclb top --batch --interval 0.1 >frames &
top=$!
eventually 60 grep -qE '^a +writeback +[1-9][0-9]* +0 +100% +128 KiB +64.0 KiB$' frames
kill $top
touch enough
wait
views_is_plain frames
views_shows frames '^b +ABSENT +0 +0 +- '

# With no first volume running, the pool has no origin.
dmsetup remove a c pool
dmsetup create pool --table '0 8 aclb-pool 2 /dev/td-ssd0 /dev/td-ssd1'
assert_eq "$(aclb status --json | jq -c '.pools[0] | [.origin, .origin_bytes, .format, .volumes[].state]')" \
	'[null,null,2,"absent","absent","absent"]'
reports pool 0 'Volumes pool and 2 more are absent, and 196 KiB'
