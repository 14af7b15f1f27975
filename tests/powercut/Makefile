# SPDX-License-Identifier: GPL-2.0-only
#
# make [O=directory] builds aclb-powercut, which runs only inside the test VM.

O ?= .
CFLAGS ?= -O2 -g
FLAGS := -std=gnu11 -D_GNU_SOURCE -pthread -Wall -Wextra -Wshadow -Wmissing-prototypes

OBJECTS := $(patsubst %.c,$(O)/%.o,$(wildcard *.c))

$(O)/aclb-powercut: $(OBJECTS)
	$(CC) $(FLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(O)/%.o: %.c $(wildcard *.h)
	@mkdir -p $(O)
	$(CC) $(FLAGS) $(CFLAGS) -c -o $@ $<
