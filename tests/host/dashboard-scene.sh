# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What dashboard.py runs in the guest: six minutes in the life of a pool, with a page of
# metrics in $ACLB_OUT for each 15 s. A backup passes, a volume goes away, and an SSD dies.
# $ACLB_POOL is the pool's name.

# load CGROUP VOLUME OPTION...
load() {
	cgroup_create "$1"
	in_cgroup "$1" fio_run "/dev/mapper/$2" --thread --iodepth=4 --norandommap --time_based \
		--runtime=1h --output=/dev/null "${@:3}" &
}

# record PAGES
record() {
	local i

	for ((i = 0; i < $1; i++)); do
		aclb metrics --output "$ACLB_OUT/$EPOCHSECONDS.prom"
		sleep 15
	done
}

modprobe dm-aclb
model_ssd ssd0 64
model_ssd ssd1 64 read_us=90
td_create ssd2 64M
aclb create "$ACLB_POOL" --mode writeback /dev/{ssd0,ssd1,td-ssd2}
for volume in db home archive; do
	model_disk "disk-$volume" 4096
	aclb attach "$ACLB_POOL" "/dev/disk-$volume" --name $volume
done

# A pool with nothing to do, which must not show among the other's figures.
td_create idle-origin 4M
td_create idle-ssd 4M
aclb create idle --origin /dev/td-idle-origin /dev/td-idle-ssd

cat >tune.conf <<-END
	[tenant postgres]
	pool = $ACLB_POOL
	volume = db
	hit_ratio = 80%

	[tenant web]
	pool = $ACLB_POOL
	cgroup = /web.service
	latency = 3ms
END
load postgresql.service db --rw=randrw --rwmixread=85 --bs=8k --size=96m --rate_iops=60,10 \
	--random_distribution=zipf:1.1
load web.service home --rw=randread --bs=16k --size=24m --rate_iops=40
aclb tune --config tune.conf --interval 5s >/dev/null &
record 8

load 'back"up\x2d{{日本}}' home --rw=read --bs=256k --offset=1g --rate=4m --runtime=90
dd if=/dev/urandom of=/dev/mapper/archive bs=64k count=8 oflag=direct conv=fsync status=none
dmsetup remove archive
record 7

td_set ssd2 fail=read
record 9
