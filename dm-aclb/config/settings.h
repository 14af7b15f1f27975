/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The one table of settings.  It drives table arguments, messages, sysfs,
 * "dmsetup table" and what the superblocks save.
 */
#ifndef ACLB_CONFIG_SETTINGS_H
#define ACLB_CONFIG_SETTINGS_H

#include "base/refusal.h"
#include "format/directory.h"
#include "policy/params.h"

enum aclb_verify {
	ACLB_VERIFY_BACKGROUND,
	ACLB_VERIFY_ALWAYS,
};

struct aclb_settings {
	u32 mode;		/* enum aclb_mode */
	u32 dirty_copies;
	u32 block_kib;
	u32 sector_size;	/* bytes */
	u32 dirty_high;		/* percent of the slots */
	u32 dirty_low;
	u32 sleep_minutes;	/* 0 if the origins are not to sleep */
	u32 page_ram_mib;	/* or ACLB_PAGE_RAM_AUTO */
	u32 member_timeout_ms;	/* 0 for none */
	u32 verify;		/* enum aclb_verify */
	u32 stream_expiry;	/* seconds */
	struct aclb_params policy;
};

enum aclb_setting_type {
	ACLB_WHOLE,
	ACLB_WHOLE_OR_AUTO,	/* "auto" is kept as U32_MAX */
	ACLB_DECIMAL,		/* kept in thousandths */
	ACLB_CHOICE,
	ACLB_FORMAT_SIZE,	/* a power of two, fixed when the pool is made */
};

struct aclb_setting {
	const char *name;
	size_t offset;		/* of its u32 */
	u32 initial;		/* of a pool's setting */
	enum aclb_setting_type type;
	u32 min;
	u32 max;
	const char *const *choices;
};

#define ACLB_NR_POOL_SETTINGS	68
#define ACLB_NR_MEMBER_SETTINGS	6

/* Room for any setting's value as text. */
#define ACLB_VALUE_BYTES	16

/* For struct aclb_settings, and for struct aclb_member_params. */
extern const struct aclb_setting aclb_pool_settings[];
extern const struct aclb_setting aclb_member_settings[];

static inline u32 *aclb_setting_field(const struct aclb_setting *setting,
				      void *values)
{
	return values + setting->offset;
}

/* NULL if there is none. */
const struct aclb_setting *aclb_pool_setting(const char *name);

struct aclb_settings aclb_default_settings(void);
const char *aclb_mode_name(enum aclb_mode mode);

int aclb_setting_parse(const struct aclb_setting *setting, const char *text, u32 *value,
		       struct aclb_refusal *refusal);

void aclb_setting_format(const struct aclb_setting *setting, u32 value,
			 char text[ACLB_VALUE_BYTES]);

/* Decimal digits and nothing else. */
bool aclb_parse_number(const char *text, size_t length, u64 *value);

#endif /* ACLB_CONFIG_SETTINGS_H */
