// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading and printing a volume's table line:
 *
 *	<pool device> <origin> <name> [<#words> <key> <value>...]
 */

#include "target/target.h"

static int parse_option(void *context, const char *key, const char *value,
			struct aclb_refusal *refusal)
{
	struct aclb_volume_options *options = context;

	if (!strcmp(key, "accept_origin"))
		return aclb_options_parse_flag(key, value, &options->accept_origin, refusal);
	if (!strcmp(key, "in_place"))
		return aclb_options_parse_flag(key, value, &options->in_place, refusal);
	if (!strcmp(key, "sector_size"))
		return aclb_setting_parse(aclb_pool_setting(key), value, &options->sector_bytes,
					  refusal);
	if (strcmp(key, "mode"))
		return aclb_refuse(refusal, -EINVAL,
				   "unknown option \"%.40s\": a volume has mode, sector_size, accept_origin and in_place",
				   key);
	options->has_mode = true;
	return aclb_setting_parse(aclb_pool_setting(key), value, &options->mode, refusal);
}

int aclb_volume_line_parse(struct aclb_volume_options *options, unsigned int argc, char **argv,
			   struct aclb_refusal *refusal)
{
	struct dm_arg_set args = { .argc = argc, .argv = argv };
	int r;

	if (argc < 3)
		return aclb_refuse(refusal, -EINVAL,
				   "too few arguments: expected <pool device> <origin> <name> [<#words> <key> <value>...]");
	dm_consume_args(&args, 3);
	r = aclb_config_check_volume_name(argv[2], refusal) ?:
	    aclb_options_parse(&args, "name", parse_option, options, refusal);
	if (r)
		return r;
	strscpy(options->name, argv[2], sizeof(options->name));
	if (options->in_place && options->mode == ACLB_WRITEBACK)
		return aclb_refuse(refusal, -EINVAL, ACLB_NO_WRITE_BACK);
	return 0;
}

void aclb_volume_line_print(struct aclb_guest *guest, char *result, unsigned int maxlen)
{
	const struct aclb_volume *volume = guest->volume;
	const struct aclb_volume_options *options = &volume->options;
	const struct aclb_entry *entry = volume->entry;
	unsigned int sz = 0;

	mutex_lock(&guest->pool->config_lock);
	DMEMIT("%s %s %s %u mode %s sector_size %u%s", guest->pool_dev->name,
	       volume->origin.dev->name, options->name, entry->transient ? 6 : 4,
	       aclb_mode_name(options->has_mode && !volume->started ? options->mode :
								      entry->info.mode),
	       volume->sector_bytes, entry->transient ? " in_place 1" : "");
	mutex_unlock(&guest->pool->config_lock);
}
