/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Everything that the operator has set: for the pool, for each member and for
 * each named stream.  This is plain data; changing it has no side effect.
 *
 * The numbers may be read without a lock, one at a time, with READ_ONCE().
 */
#ifndef ACLB_CONFIG_CONFIG_H
#define ACLB_CONFIG_CONFIG_H

#include "config/settings.h"

#define ACLB_MAX_TENANTS	256
#define ACLB_NAME_BYTES		64
#define ACLB_PATH_BYTES		256

#define ACLB_PARTITION_KEY	"partition_mib"

/* Names that streams get by themselves. */
#define ACLB_OTHER_NAME		"other"
#define ACLB_CGROUP_PREFIX	"cgroup-"

/* A named stream: a subtree of cgroups, a volume, or else a range of the first volume. */
struct aclb_tenant {
	char name[ACLB_NAME_BYTES];	/* empty if the entry is unused */
	char cgroup[ACLB_PATH_BYTES];
	char volume[ACLB_VOLUME_NAME_BYTES];
	u64 first_sector;
	u64 last_sector;
	u32 partition_mib;
};

struct aclb_member_config {
	struct aclb_member_params values;
	bool given[ACLB_NR_MEMBER_SETTINGS];	/* the settings that were ever set */
};

struct aclb_config {
	struct aclb_settings values;
	bool given[ACLB_NR_POOL_SETTINGS];
	bool formatted;		/* so block_kib and sector_size are fixed */
	u64 sectors;		/* of the first volume */
	unsigned int nr_members;
	struct aclb_member_config members[ACLB_MAX_MEMBERS];
	struct aclb_tenant tenants[ACLB_MAX_TENANTS];
};

/* The values are also how the superblocks spell them. */
enum aclb_scope {
	ACLB_SCOPE_POOL = 'p',
	ACLB_SCOPE_MEMBER = 'm',
	ACLB_SCOPE_STREAM = 's',
};

/* One setting of one thing, as text. */
struct aclb_assignment {
	enum aclb_scope scope;
	unsigned int member;
	const char *stream;
	const char *key;
	const char *value;
};

static inline bool aclb_tenant_is_range(const struct aclb_tenant *tenant)
{
	return !*tenant->cgroup && !*tenant->volume;
}

static inline const struct aclb_params *aclb_params(const struct aclb_config *config)
{
	return &config->values.policy;
}

static inline enum aclb_mode aclb_mode(const struct aclb_config *config)
{
	return READ_ONCE(config->values.mode);
}

static inline unsigned int aclb_config_block_sectors(const struct aclb_config *config)
{
	return config->values.block_kib * 2;
}

void aclb_config_init(struct aclb_config *config, u64 sectors,
		      unsigned int nr_members);

int aclb_config_parse_member(const struct aclb_config *config, const char *text, size_t length,
			     unsigned int *member, struct aclb_refusal *refusal);

/* The members after it move up. */
void aclb_config_remove_member(struct aclb_config *config, unsigned int member);

/* The index in @tenants, or -1.  The empty name finds an unused entry. */
int aclb_config_find_tenant(const struct aclb_config *config, const char *name);

int aclb_config_check_volume_name(const char *name, struct aclb_refusal *refusal);

/* A refusal changes nothing. */
int aclb_config_assign(struct aclb_config *config, const struct aclb_assignment *assignment,
		       struct aclb_refusal *refusal);

/* Likewise, for a key of a table line: key, member.N.key or stream.NAME.key. */
int aclb_config_assign_option(struct aclb_config *config, const char *key, const char *value,
			      struct aclb_refusal *refusal);

int aclb_config_remove_stream(struct aclb_config *config, const char *name,
			      struct aclb_refusal *refusal);

/* Call @visit for everything that was given.  A partition directly follows its stream. */
void aclb_config_for_each(struct aclb_config *config,
			  void (*visit)(const struct aclb_assignment *assignment,
					void *context),
			  void *context);

/* config_store.c: the settings as a superblock keeps them. */

/*
 * Write the settings of the pool, its streams and @member into @text, which has
 * ACLB_SETTINGS_MAX_BYTES.  Returns their length.
 */
u32 aclb_config_store_encode(struct aclb_config *config, unsigned int member, char *text);

/*
 * Take @member's own settings from @text, and if @shared, the others too.  What
 * cannot be used is left out; the result is then an error, with one cause.
 */
int aclb_config_store_apply(struct aclb_config *config, unsigned int member, bool shared,
			    const char *text, u32 bytes, struct aclb_refusal *refusal);

#endif /* ACLB_CONFIG_CONFIG_H */
