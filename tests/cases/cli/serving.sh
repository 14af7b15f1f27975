# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the manual's recipe serves two hosts from one pool over NVMe-oF, each as its own stream
# Needs: program:aclb program:nvme program:ip module:nvmet-tcp module:nvme-tcp
# Needs: module:aclb-testdisk module:dm-aclb
# Timeout: 300
# Slow: yes

export ADDRESS=127.0.0.1
NQN=nqn.2026-01.org.example

# disk_of NAME: where that host sees its volume.
disk_of() {
	nvme list | awk -v name="$1" '$3 == name { print $1 }' | grep .
}

# for_each_host TEXT: run that example. Both hosts are this machine, and need IDs of their own.
for_each_host() {
	local host

	for host in web:4420 db:4421; do
		cat /proc/sys/kernel/random/uuid >/etc/nvme/hostid
		NAME=${host%:*} PORT=${host#*:} manual_try serving "$1"
	done
}

# put NAME: that host writes new data, and syncs it.
put() {
	head -c 1M /dev/urandom >"$1.data"
	dd if="$1.data" of="$(disk_of "$1")" bs=16k oflag=direct conv=fsync status=none
}

hits() {
	pool_get shared "streams/$1/read_hits"
}

for disk in sda sdb sdc sdd; do
	manual_disk $disk 16M
	td_set $disk keep=0
done
ip link set lo up
mkdir -p /etc/nvme
defer rm -r /etc/nvme

manual_try serving 'aclb create'
aclb set shared dirty_high 100
aclb set shared dirty_low 100
for_each_host 'modprobe nvmet-tcp'
defer for_each_host 'rmdir ports'
defer nvme disconnect --nqn $NQN:web,$NQN:db

modprobe nvme-tcp
assert_fails nvme connect -t tcp -a $ADDRESS -s 4421 --nqn $NQN:db --hostnqn $NQN:host-web
assert_logged "$NQN:db.* not allowed"
for_each_host 'nvme connect'
for name in web db; do
	eventually 30 disk_of $name
	put $name
done

note "Each host's reads count in its own stream."
for pair in web:db db:web; do
	name=${pair%:*} other=${pair#*:}
	mine=$(hits "$name") theirs=$(hits "$other")
	assert_same_data "$name.data" "$(disk_of "$name")" 1M
	assert_gt "$(hits "$name")" "$mine" "the hits of $name"
	assert_eq "$(hits "$other")" "$theirs" "the hits of $other"
done

note "A host sees its volume grow."
web=$(disk_of web) db=$(disk_of db)
td_set sda size=32M
manual_try serving 'aclb resize'
eventually 30 prints $((32 << 20)) blockdev --getsize64 "$web"

note "What the hosts have synced outlasts a power cut of the server, and their I/O waits for it."
put web
put db
td_cut
tool_refuses 'in use' aclb stop shared
for_each_host 'rmdir ports'
assert_same_data web.data "$web" 1M &
aclb stop shared
td_restore
read_uncached /dev/sda 1M >origin.data
assert_fails cmp -s web.data origin.data
# A search of all devices would wait for the hosts' disks, as they do for the server.
aclb assemble /dev/sd{a,b,c,d}
for_each_host 'modprobe nvmet-tcp'
wait $!
assert_same_data db.data "$db" 1M
