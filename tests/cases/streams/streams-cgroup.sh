# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: direct I/O and writeback are counted for the cgroup that caused them
# Needs: program:xfs_io program:mkfs.ext4 module:ext4 module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

misses() {
	pool_get pool "streams/$1/$2_misses"
}

td_create origin 32M
td_create ssd 16M
mkfs.ext4 -q /dev/td-origin
cgroup_create db db/data db/log db/log/old db2 writer
pool_create pool /dev/td-{origin,ssd} -- stream.db.cgroup /db stream.log.cgroup /db/log/ \
	stream.writer.cgroup /writer

in_cgroup db/data sectors_read $POOL 0 128
in_cgroup db/log/old sectors_read $POOL 128 256
in_cgroup db2 sectors_read $POOL 384 384
assert_eq "$(misses db read)" 1 "misses of /db"
assert_eq "$(misses log read)" 2 "misses under the longer path"
assert_eq "$(pool_get pool streams/log/used_bytes)" 131072 "bytes cached for them"

# /db2 is not inside /db, so it gets a stream of its own until it is named.
own=cgroup-$(cgroup_id db2)
eventually 30 prints 3 misses "$own" read
assert_eq "$(pool_get pool "streams/$own/cgroup")" /db2
pool_message pool stream second set cgroup /db2
in_cgroup db2 sectors_read $POOL 768 128
assert_eq "$(misses second read) $(misses "$own" read)" "1 3" "misses after naming it"

# The flusher thread writes these pages, at the request of another cgroup.
mkdir mnt
mount $POOL mnt
in_cgroup writer xfs_io -f -c 'pwrite -q -b 1m 0 2m' mnt/file
in_cgroup db/data sync -f mnt
assert_ge "$(misses writer write)" 31 "blocks written back for /writer"
assert_eq "$(misses db write)" 0 "blocks written back for /db"
