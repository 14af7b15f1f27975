# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: fills and copied writes are their cgroup's, and a throttled one holds up no other
# Needs: program:fio module:null_blk module:aclb-testdisk module:dm-aclb

number_of() {
	echo "$(<"/sys/block/td-$1/dev")"
}

# charged DISK rbytes|wbytes
charged() {
	grep "^$(number_of "$1") " "$CGROUP_ROOT/tenant/io.stat" | grep -o "$2=[0-9]*" | cut -d= -f2
}

limit() {
	echo "$(number_of "$1") $2" >"$CGROUP_ROOT/tenant/io.max"
}

[[ ${ACLB_KERNEL:-} != debug ]] || skip "this kernel leaks the state of io.max when a disk is removed"

cgroup_create tenant other
rig_new 01 dirty_copies 2 prefetch_kib 0

in_cgroup tenant ionice -c 2 -n 7 dd if="$RIG_POOL" of=/dev/null bs=4k count=1 skip=1024 \
	iflag=direct status=none
eventually 30 prints 65536 charged origin rbytes
assert_eq "$(td_count origin priority)" $((2 << 13 | 7)) "the priority of the fill"
in_cgroup tenant rig_put 0 16
assert_eq $(($(charged ssd0 wbytes) + $(charged ssd1 wbytes))) $((65536 + 2 * 8192)) "bytes written"

# Another cgroup reads a block whose fill is being throttled.
limit origin rbps=1024
in_cgroup tenant rig_check 4096 8 &
eventually 30 rig_in_flight 1 0
rig_promptly in_cgroup other rig_check 4096 8
limit origin rbps=max
wait

# The cleaner meets a throttled write, beside blocks that another cgroup writes.
rig_put 0 1024
limit ssd0 wbps=512
in_cgroup tenant dd if=model of="$RIG_POOL" bs=64k count=1 oflag=direct status=none &
throttled=$!
eventually 30 rig_in_flight 0 1
rig_marks 0 0
rig_awaits dirty_bytes=65536
rig_promptly in_cgroup other rig_put 128 896
rig_promptly in_cgroup other rig_zero 2048 8
assert_fails rig_ended $throttled
limit ssd0 wbps=max
wait $throttled
rig_awaits dirty_bytes=0
rig_check_origin 0 1024
rig_stop

# io.cost puts the sender to sleep, and the workers that send fills are everyone's.
sleepers() {
	cat /proc/[0-9]*/stack 2>/dev/null | grep -c ioc_rqos_throttle || true
}

lane_is_full() {
	(($(sleepers) >= 3))
}

[[ -e $CGROUP_ROOT/io.cost.qos ]] || exit 0
nullb_create slow 64
td_erase ssd0
pool_create pool /dev/slow /dev/td-ssd0 -- prefetch_kib 0
number=$(</sys/block/slow/dev)
echo "$number ctrl=user rbps=65536 rseqiops=1 rrandiops=1" >"$CGROUP_ROOT/io.cost.model"
echo "$number enable=1 ctrl=user min=100 max=100" >"$CGROUP_ROOT/io.cost.qos"
in_cgroup tenant fio --name=misses --thread --filename="$RIG_POOL" --direct=1 --ioengine=libaio \
	--rw=read:1020k --bs=4k --iodepth=40 --number_ios=40 --output=fio.log &
eventually 30 lane_is_full
assert_le "$(sleepers)" 4 "workers that one cgroup has put to sleep"
echo "$number enable=0" >"$CGROUP_ROOT/io.cost.qos"
wait $!
