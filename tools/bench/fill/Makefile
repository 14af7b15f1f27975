# SPDX-License-Identifier: GPL-2.0-only
#
# make [O=directory] builds aclb-fill, for the benchmarks of a full pool.

O ?= .
SHARED := ../../../dm-aclb
CFLAGS ?= -O2 -g
SOURCES := fill.c $(addprefix $(SHARED)/format/,annex.c directory.c layout.c records.c super.c)

$(O)/aclb-fill: $(SOURCES) $(wildcard $(SHARED)/format/*.h $(SHARED)/base/*.h)
	$(CC) -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -I$(SHARED) $(CFLAGS) $(LDFLAGS) -o $@ $(SOURCES)
