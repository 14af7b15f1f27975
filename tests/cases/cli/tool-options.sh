# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb refuses an option that is given two values
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

tool_disks 16M 4M 4M
create=(aclb create pool --dry-run --origin /dev/td-origin /dev/td-ssd0)
twice="--origin is given twice, as '/dev/td-origin' and as '/dev/td-ssd1'"

tool_refuses "$twice" "${create[@]}" --origin /dev/td-ssd1
tool_refuses "$twice" "${create[@]}" --ori=/dev/td-ssd1
for command in assemble check recover; do
	tool_refuses "$twice" aclb $command --origin /dev/td-origin --origin /dev/td-ssd{1,0}
done
tool_refuses '--mode is given twice' "${create[@]}" --mode writeback --mode writethrough
tool_refuses '--pool is given twice' aclb assemble --pool a --pool b
tool_refuses '--output is given twice' aclb metrics --output a --output b
assert_match "$("${create[@]}" --origin /dev/td-origin --dry-run)" '^0 32768 aclb '
