# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a pinned file needs no origin after a scan of ten times the cache, and after a restart
# Needs: module:aclb-testdisk module:dm-aclb module:ext4 program:aclb program:mkfs.ext4
# Needs: program:fio program:jq
# Slow: yes
# Timeout: 400

FILE=$'mnt/data/a "b"\t\xff.db'

read_file() {
	dd if="$1" bs=1M iflag=direct status=none | cmp - noise
}

remount() {
	umount mnt
	"$@"
	mount -o noatime /dev/mapper/vol mnt
}

restart() {
	aclb stop pool
	aclb assemble --pool pool
}

scan() {
	dd if=mnt/large of=/dev/null bs=1M iflag=direct status=none
	pins_churn mnt/large 0 "$1"
}

listed() {
	aclb pin --json | jq -c "[.pins[] | $1]"
}

tool_disks 512M 12M 12M
aclb create pool /dev/td-ssd{0,1}
mkfs.ext4 -q -b 4096 -E nodiscard,lazy_itable_init=0 /dev/td-origin
mkdir mnt
mount /dev/td-origin mnt
mkdir mnt/data
seq 1000000 1524287 >noise
for file in "$FILE" mnt/other mnt/third; do
	cp noise "$file"
done
dd if=/dev/zero of=mnt/large bs=1M count=240 oflag=direct status=none
echo small | tee mnt/data/{one,two} >/dev/null
remount aclb attach pool /dev/td-origin --name vol --mode writeback
assert_ge 240 $((10 * $(pool_status pool size_bytes) >> 20)) "the scan's MiB"
assert_eq "$(aclb pin)" "Nothing is pinned on the volumes that run."

note "On a full pool, warming does what reading does not."
scan 40
aclb warm mnt/other >said 2>progress
views_shows said 'MiB of vol is cached\.$'
views_shows progress '^Warming: 0%'
pins_spares_origin read_file mnt/other

aclb pin "$FILE" >said
views_shows said 'MiB of vol is cached and pinned'
aclb set pool write_price 0
scan 100
pins_spares_origin read_file "$FILE"
before=$(pins_origin_io)
read_file mnt/other
assert_gt "$(pins_origin_io)" "$before" "the origin's requests, for a file that was only warmed"

remount restart
stat "$FILE" >/dev/null
pins_spares_origin read_file "$FILE"
scan 40
pins_spares_origin read_file "$FILE"
aclb pin >said
views_shows said '^vol +4\.[01] MiB +100% +100% +/.*/mnt/data/a "b"\\x09\\xff\.db$' \
	'^pool has 4\.[01] MiB pinned, and can have'
aclb status >said
views_shows said 'MiB pinned'

note "Refusals change nothing."
pinned=$(pool_status pool pinned_bytes)
tool_refuses 'pins may take half of it' aclb pin mnt/other mnt/third
tool_refuses 'pins may take half of it' aclb pin vol
tool_refuses 'holds only' aclb warm mnt/large
tool_refuses "no file or running volume called 'mnt/none'" aclb pin mnt/other mnt/none
tool_refuses 'not on ext4, XFS or btrfs' aclb warm noise
tool_refuses 'no cached volume' aclb warm /dev/td-ssd0
tool_refuses 'name one of its volumes' aclb pin /dev/mapper/pool
tool_refuses 'not among the paths' aclb unpin mnt/other
assert_eq "$(pool_status pool pinned_bytes) $(listed 1)" "$pinned [1]"

note "A block stays pinned while any path has it, and a path that is gone can be unpinned."
aclb pin mnt/data mnt/data/one
aclb unpin "$FILE"
assert_eq "$(listed '.pinned_bytes == .bytes')" '[true,true]'
rm "$FILE"
aclb pin mnt/data
assert_lt "$(pool_status pool pinned_bytes)" $((1 << 20)) "what is pinned without the large file"
rm -r mnt/data
aclb unpin mnt/data/one mnt/data/
assert_eq "$(pool_status pool pinned_bytes) $(listed 1)" "0 []"

note "Without the list, pins still show, and a volume's can all be released."
aclb pin mnt/other
echo '{"cut' >"$(echo /var/lib/aclb/*.pins.json)"
assert_eq "$(listed .path)" '[null]'
aclb unpin vol
assert_eq "$(pool_status pool pinned_bytes) $(listed 1)" "0 []"
