# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: of LVM's and dm-cache's devices, aclb refuses those that may be dirty, and no others
# Needs: module:aclb-testdisk module:dm-aclb module:dm-cache module:dm-cache-smq
# Needs: program:aclb program:lvm
# Timeout: 600
# Slow: yes

# put DEVICE OFFSET BYTES, which may have printf's escapes
put() {
	printf %b "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc,fsync status=none
}

# ring_field DEVICE OFFSET: a number in the head of the ring of metadata.
ring_field() {
	od -An -t u8 -j $((4096 + $2)) -N 8 "$1"
}

text_wraps() {
	(($(ring_field "$1" 40) + $(ring_field "$1" 48) > $(ring_field "$1" 32)))
}

is_taken_quietly() {
	aclb create new --dry-run --origin "$1" /dev/td-spare 2>said
	assert_fails grep ^aclb: said
}

td_create spare 4M
for disk in slow other plain ssd; do
	td_create $disk 64M
done
recipe_lvm
lvm pvcreate --metadatasize 60k --dataalignment 64k /dev/td-{slow,other,plain,ssd}
is_taken_quietly /dev/td-slow
vgcreate -s 1m vg /dev/td-{slow,other,plain,ssd}
lvcreate -Zn -an -L 8m --stripes 2 -n data vg /dev/td-{slow,other}
lvcreate -Zn -an -L 8m -n uncached vg /dev/td-plain
lvcreate --yes --type cache --cachemode writethrough -L 8m -n ssd vg/data /dev/td-ssd
vgchange -an vg
is_taken_quietly /dev/td-plain
clean='vg/data, whose lvmcache has no dirty data.*uncache'
recipe_needs_force "$clean" --origin /dev/td-other /dev/td-spare
recipe_needs_force "the cache of $clean" /dev/td-ssd

lvchange -ay vg/data
lvchange --cachemode writeback vg/data
lvchange -an vg/data
for ((round = 0; round < 60; round++)); do
	text_wraps /dev/td-other && break
	vgchange --addtag "round$round" vg
done
text_wraps /dev/td-other
recipe_refused 'vg/data, whose lvmcache may have dirty data' /dev/td-{slow,other,ssd}
is_taken_quietly /dev/td-plain

# Text that makes no sense, and a length and an offset that lead nowhere.
put /dev/td-slow $((4096 + $(ring_field /dev/td-slow 40))) '}}=['
put /dev/td-other $((4096 + 48)) '\xff\xff\xff\xff\xff\xff\xff\xff'
put /dev/td-plain $((4096 + 40)) '\xff\xff\xff\xff\xff\xff\xff\xff'
for disk in slow other plain; do
	assert_match "$(aclb create new --dry-run --origin /dev/td-$disk /dev/td-spare 2>&1)" \
		"no readable metadata.*0 131072 aclb"
done

for disk in metadata data origin; do
	td_create $disk 8M
done
dmsetup create old --table "0 16384 cache $(echo /dev/td-{metadata,data,origin}) 128 0 smq 0"
recipe_refused "part of /dev/mapper/old, a dm-cache.*'cleaner'" /dev/td-{data,origin}
dmsetup remove old
recipe_refused "metadata of a dm-cache.*even --force" /dev/td-metadata

# A cache that was built on a volume does not keep that volume from coming back.
td_erase origin
aclb create pool /dev/td-spare
aclb attach pool /dev/td-origin --name below
dd if=/dev/td-metadata of=/dev/mapper/below bs=4k count=1 oflag=direct status=none
aclb stop below
aclb attach pool /dev/td-origin --name below
