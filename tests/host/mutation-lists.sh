#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the lists of the slow mutation tests still fit the module's source

status=0
for list in flush-removal mutants; do
	"$(dirname "$0")/$list.py" --check || status=1
done
exit $status
