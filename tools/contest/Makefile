# SPDX-License-Identifier: GPL-2.0-only
#
# The contest's program, which ./run builds.  O= names the directory to build in.

O	?= ../../build/contest
ROOT	:= ../..

CFLAGS	?= -O2
FLAGS	:= -std=gnu11 -D_GNU_SOURCE -Wall -Wextra $(shell pkg-config --cflags uuid) \
	   $(addprefix -I$(ROOT)/,dm-aclb tools/sim userspace)

# From the project's root.
sources	:= $(addprefix tools/contest/,$(wildcard *.c)) \
	   $(patsubst $(ROOT)/%,%,$(wildcard $(ROOT)/dm-aclb/policy/*.c)) \
	   tools/model/flash.c tools/model/ssd.c tools/sim/report/histogram.c \
	   dm-aclb/config/settings.c userspace/lib/util/cli.c

$(O)/contest: $(sources:%.c=$(O)/%.o)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -luuid -lm

$(O)/%.o: $(ROOT)/%.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

-include $(sources:%.c=$(O)/%.d)
