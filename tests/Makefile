# SPDX-License-Identifier: GPL-2.0-only
#
# Installs the suite as the kselftest collection dm-aclb, one test for each case.
# INSTALL_PATH may hold other collections; if it has no run_kselftest.sh yet, it
# gets the kernel's.

INSTALL_PATH ?= ../build/kselftest
COLLECTION := $(INSTALL_PATH)/dm-aclb
LIST := $(INSTALL_PATH)/kselftest-list.txt
CASES := $(sort $(basename $(notdir $(wildcard cases/*/*.sh))))

.PHONY: install
install: $(INSTALL_PATH)/run_kselftest.sh
	rm -rf $(COLLECTION)
	mkdir $(COLLECTION)
	cp -RL $(filter-out Makefile run host unit,$(wildcard *)) $(COLLECTION)
	for name in $(CASES); do ln -s selftest $(COLLECTION)/$$name.sh || exit; done
	touch $(LIST)
	sed -i '/^dm-aclb:/d' $(LIST)
	printf 'dm-aclb:%s.sh\n' $(CASES) >>$(LIST)

$(INSTALL_PATH)/run_kselftest.sh:
	mkdir -p $(INSTALL_PATH)
	source=$$(../tools/vm/kernel-source tools) && \
		cp -R $$source/tools/testing/selftests/kselftest \
			$$source/tools/testing/selftests/run_kselftest.sh $(INSTALL_PATH)
