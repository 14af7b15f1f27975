# SPDX-License-Identifier: GPL-2.0-only
#
# make [O=directory] builds aclb-powercut, which runs only inside the test VM.

O ?= .
SHARED := ../../dm-aclb
CFLAGS ?= -O2 -g
FLAGS := -std=gnu11 -D_GNU_SOURCE -pthread -Wall -Wextra -Wshadow -Wmissing-prototypes -I$(SHARED)

HEADERS := $(wildcard *.h $(SHARED)/format/*.h $(SHARED)/base/*.h)
OBJECTS := $(patsubst %.c,$(O)/%.o,$(wildcard *.c) annex.c layout.c directory.c super.c witness.c)

vpath %.c $(SHARED)/format

$(O)/aclb-powercut: $(OBJECTS)
	$(CC) $(FLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(O)/%.o: %.c $(HEADERS)
	@mkdir -p $(O)
	$(CC) $(FLAGS) $(CFLAGS) -c -o $@ $<
