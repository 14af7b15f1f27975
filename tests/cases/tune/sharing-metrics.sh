# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb metrics adds up each pool's load by physical SSD, under a name that pools share
# Needs: module:dm-aclb module:null_blk module:scsi_debug program:aclb program:addpart

# ssds POOL: the names that it exports.
ssds() {
	sed -n "s/^aclb_ssd_requests_total{uuid=\"$(pool_status "$1" uuid)\",ssd=\"\(.*\)\".*/\1/p" \
		aclb.prom | xargs
}

# adds_up METRIC FILE...: it is the sum of those files of the first pool's members 0 and 1.
adds_up() {
	local file sum=0

	for file in "${@:2}"; do
		sum=$((sum + $(pool_get first "members/0/$file") + $(pool_get first "members/1/$file")))
	done
	aclb metrics | grep -xF "$1{uuid=\"$(pool_status first uuid)\",ssd=\"$wwid\"} $sum"
}

disk=$(scsi_create)
wwid=$(<"/sys/block/$disk/device/wwid")
sharing_split "$disk" 3
dmsetup create volume --table "0 8192 linear /dev/${disk}3 0"
dmsetup mknodes volume
for name in origin1 origin2 nameless; do
	nullb_create $name 8
done
pool_create first /dev/origin1 "/dev/$disk"{1,2} /dev/nameless
pool_create second /dev/origin2 /dev/mapper/volume
defer dmsetup remove first second volume
for _ in 1 2; do
	dd if=/dev/mapper/first of=/dev/null bs=32k count=32 iflag=direct status=none
done

aclb metrics >aclb.prom
assert_eq "$(ssds first)" "$wwid" "the SSDs of a pool on partitions"
assert_eq "$(ssds second)" "$wwid" "the SSDs of a pool on a volume"
eventually 10 adds_up aclb_ssd_requests_total reads writes
eventually 10 adds_up aclb_ssd_bytes_total read_bytes written_bytes

sharing_tag nameless ID_SERIAL=Model
aclb metrics >aclb.prom
assert_eq "$(ssds first)" "$wwid" "the SSDs, when one has only a model"

sharing_tag nameless ID_SERIAL=Model_7 ID_SERIAL_SHORT=7
sharing_tag "$disk" 'ACLB_SSD=shelf "1"'
aclb metrics >aclb.prom
assert_eq "$(ssds first)" 'shelf_%221%22 Model_7' "the SSDs with names from udev"
assert_eq "$(ssds second)" 'shelf_%221%22' "the SSD under the volume"
