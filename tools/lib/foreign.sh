# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Running programs that were linked for a newer Debian. A chroot would take root or user
# namespaces, and many containers offer neither.

is_elf() {
	local magic

	LC_ALL=C read -r -d '' -n 4 magic <"$1"
	[[ $magic == $'\x7fELF' ]]
}

# bind_to_libraries TREE DIRECTORY...: put a script in the place of each program under the
# DIRECTORYs, which starts it with the loader and the libraries that are unpacked in TREE.
bind_to_libraries() {
	local libraries=$1/usr/lib/x86_64-linux-gnu programs program

	mapfile -t programs < <(find "${@:2}" -type f -executable ! -name '*.so*')
	for program in "${programs[@]}"; do
		is_elf "$program" || continue
		mv "$program" "$program.elf"
		# gcc, modpost and objtool find their parts by the name that they were called by.
		cat >"$program" <<-END
			#!/bin/sh
			exec ${libraries@Q}/ld-linux-x86-64.so.2 --library-path ${libraries@Q} \\
				--argv0 "\$0" ${program@Q}.elf "\$@"
		END
		chmod +x "$program"
	done
}
