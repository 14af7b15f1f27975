# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a pool's record is read however it was edited, and a bad line is named
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

tool_pool 0
aclb stop pool
record=$(echo /etc/aclb/pools/*.conf)
cp "$record" written

# shellcheck disable=SC2016  # It is sed's $.
for edit in 's/$/\r/' '1s/^/\xef\xbb\xbf/' 's/ = /: /' 's/ = .*/& ; why/' 's/ = /=\n  /' \
	's/= \(.*\)/= "\1"/' 's/^\[pool\]/& of mine/' $'$a note = \'tis caf\xe9' \
	'$a [other]\norigin = none'; do
	LC_ALL=C sed "$edit" written >"$record"
	assert_match "$(aclb udev /dev/td-origin 2>&1)" '^ACLB_ROLE=origin' "after $edit"
done

sed '3i nonsense' written >"$record"
assert_eq "$(aclb udev /dev/td-origin 2>&1 | sort -u)" \
	"aclb: $record, line 3: expected key = value; ignoring the file"
