# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: odd stream names and paths are kept, and the printed table loads again
# Needs: module:aclb-testdisk module:dm-aclb

printf -v longest 'n%.0s' {1..63}
IN_TABLE=(a.b.range 'back\x2dslash' %s%n -x .hidden naïve members "$longest")
# No table can hold these. The kernel takes the second byte of à for white space.
ONLY_SAVED=('two words' 'no#1' voilà)

# The kernel splits a message into words, and lets a backslash protect any byte.
escaped() {
	local LC_ALL=C i

	for ((i = 0; i < ${#1}; i++)); do
		printf '\\%s' "${1:i:1}"
	done
}

assert_named() {
	local name path

	for name; do
		read -r path <"$streams/$name/cgroup"
		assert_eq "$path" "/$name" "the path of $name"
	done
}

td_create origin 4M
td_create ssd 4M
pool_create pool /dev/td-{origin,ssd}
streams=$(pool_sysfs pool)/streams
for name in "${IN_TABLE[@]}" "${ONLY_SAVED[@]}"; do
	pool_message pool stream "$(escaped "$name")" set range 0-0
	echo "/$name" >"$streams/$name/cgroup"
done
table=$(dmsetup table pool)

dmsetup reload pool --table "$table"
dmsetup resume pool
assert_named "${IN_TABLE[@]}" "${ONLY_SAVED[@]}"
assert_eq "$(dmsetup table pool)" "$table" "the table after a reload"

pool_remove pool
td_erase ssd
dmsetup create pool --table "$table"
streams=$(pool_sysfs pool)/streams
assert_named "${IN_TABLE[@]}"
