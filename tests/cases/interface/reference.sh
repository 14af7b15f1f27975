# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the reference names every setting, status field and sysfs file, and no others
# Needs: module:aclb-testdisk module:dm-aclb

PAGES=("$TESTS"/../Documentation/{interface,placement,admission,price,rebalancing}.rst)
TABLE_ONLY=(accept_loss accept_origin in_place)
MESSAGES=(clean)

[[ -e ${PAGES[0]} ]] || skip "the documentation is not installed"
rig_new 01 stream.db.range 0-7
{
	find "$(pool_sysfs pool)" -type f -printf '%f\n'
	ls "$(pool_sysfs pool)/classes"
	pool_status pool | grep -oE '\w+=' | tr -d =
	printf '%s\n' "${TABLE_ONLY[@]}" "${MESSAGES[@]}"
} | sort -u >real

# shellcheck disable=SC2016  # The backquotes are reStructuredText's.
grep -ohE '``\w+( 1)?``' "${PAGES[@]}" | tr -d '`' | cut -d' ' -f1 | sort -u >mentioned
assert_eq "$(comm -23 real mentioned | xargs)" "" "names that the reference lacks"

# Values and prose are quoted too, but have no underscore.
assert_eq "$(comm -13 real mentioned | grep _ | xargs)" "" "names that only the reference has"
