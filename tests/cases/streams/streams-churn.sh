# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: 10,000 short-lived cgroups are all counted, and leave nothing behind
# Needs: program:python3 module:aclb-testdisk module:dm-aclb
# Timeout: 600
# Slow: yes

CGROUPS=10000

count_streams() {
	find "$(pool_sysfs pool)/streams" -mindepth 1 -maxdepth 1 | wc -l
}

few_are_dying() {
	(($(awk '/^nr_dying_descendants/ { print $2 }' "$CGROUP_ROOT/jobs/cgroup.stat") < 100))
}

td_create origin 8M
td_create ssd 4M
pool_create pool /dev/td-{origin,ssd} -- stream_expiry 1 stream.db.cgroup /db
cgroup_create db jobs
echo +io >"$CGROUP_ROOT/jobs/cgroup.subtree_control"

python3 -IS - "$CGROUP_ROOT" $CGROUPS <<-'END'
	import mmap, os, sys
	root, page = sys.argv[1], mmap.mmap(-1, 4096)
	device = os.open("/dev/mapper/pool", os.O_RDONLY | os.O_DIRECT)
	def enter(cgroup):
	    with open(cgroup + "/cgroup.procs", "w") as procs:
	        procs.write("0")
	last = None
	for number in range(int(sys.argv[2])):
	    cgroup = f"{root}/jobs/{number}"
	    os.mkdir(cgroup)
	    enter(cgroup)
	    os.preadv(device, [page], number % 512 * 4096)
	    if last:
	        os.rmdir(last)
	    last = cgroup
	enter(root)
	os.rmdir(last)
END
assert_eq $(($(pool_status pool read_hits) + $(pool_status pool read_misses))) $CGROUPS "reads"
assert_le "$(count_streams)" 257 "streams"
eventually 60 prints 2 count_streams
eventually 60 few_are_dying

in_cgroup db sectors_read /dev/mapper/pool 8192 8
assert_eq "$(pool_get pool streams/db/read_misses)" 1 "misses of the named stream"
