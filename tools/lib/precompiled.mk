# SPDX-License-Identifier: GPL-2.0-only
#
# Stands in for dm-aclb/Kbuild in the trees of kbuild.sh.  Parsing <linux/blkdev.h> is half the
# work of compiling a file, so it is done once.  Only the files that include it anyway are given
# the result, so that a missing #include is still an error.

include $(MODULE_KBUILD)

header := $(obj)/precompiled.h
users := $(addprefix $(obj)/,$(BLKDEV_USERS:.c=.o))

# Not among the flags, which sparse also gets.
$(users): private CC += -Winvalid-pch -include $(header)
$(users): $(header).gch
# The macros must be the same for all.
$(users) $(header).gch: private basename_flags := -DKBUILD_BASENAME='"dm_aclb"'

# kbuild's own -include options follow, and this one refuses to be read twice.
$(header):
	printf '%s\n' '#include <linux/blkdev.h>' '#undef __LINUX_COMPILER_VERSION_H' >$@

cmd_precompile = $(CC) $(c_flags) -x c-header -c -o $@ $<

targets += precompiled.h.gch
$(header).gch: private part-of-module := y
$(header).gch: private modname := dm-aclb
$(header).gch: $(header) FORCE
	$(call if_changed_dep,precompile)
