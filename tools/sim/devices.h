/* SPDX-License-Identifier: GPL-2.0-only */
/* The devices that the command line describes.  A mistake is a usage error. */
#ifndef SIM_DEVICES_H
#define SIM_DEVICES_H

#include "model/model.h"

struct devices {
	struct device_spec origin;
	/* One --ssd with no count describes every member, however many there are. */
	bool alike;
	unsigned int nr_ssds;
	struct member_spec ssds[ACLB_MAX_MEMBERS];	/* bytes is 0 if no size was given */
};

void devices_init(struct devices *devices);

/* Both cut up @text. */
void devices_set_origin(struct devices *devices, char *text);
void devices_add_ssd(struct devices *devices, char *text);

/*
 * Fill in @spec's devices.  @spec->nr_members and @cache_bytes are what was
 * asked for, or 0.  Returns the size of the pool.
 */
u64 devices_fill(const struct devices *devices, struct model_spec *spec, u64 cache_bytes);

/* For the other options too.  The first gives NULL if there is none of that name. */
const struct aclb_setting *find_setting(const struct aclb_setting *settings, size_t count,
					const char *name);
void apply_setting(const struct aclb_setting *setting, void *values, const char *text);

#endif /* SIM_DEVICES_H */
