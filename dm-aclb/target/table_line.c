// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading and printing the table line:
 *
 *	<origin> <#members> <member>... [<#words> <key> <value>...]
 */

#include <linux/blkdev.h>
#include <linux/ctype.h>
#include <linux/seq_buf.h>
#include <linux/slab.h>

#include "target/target.h"

static int no_memory(struct aclb_refusal *refusal)
{
	return aclb_refuse(refusal, -ENOMEM, "no memory for the table");
}

static int open_device(struct aclb_table *table, const char *path, struct dm_dev **dev,
		       struct aclb_refusal *refusal)
{
	int r = dm_get_device(table->ti, path, dm_table_get_mode(table->ti->table), dev);

	if (r == -EBUSY)
		return aclb_refuse(refusal, r, "cannot open %.128s: it is mounted or in use", path);
	if (r)
		return aclb_refuse(refusal, r, "cannot open %.128s as a block device (%pe)", path,
				   ERR_PTR(r));
	if (bdev_read_only((*dev)->bdev))
		return aclb_refuse(refusal, -EROFS, "%.128s is read-only", path);
	if (bdev_is_zoned((*dev)->bdev))
		return aclb_refuse(refusal, -EINVAL, "%.128s is zoned", path);
	if (bdev_logical_block_size((*dev)->bdev) > ACLB_PAGE_BYTES)
		return aclb_refuse(refusal, -EINVAL,
				   "%.128s has a sector size of %u, which exceeds %u", path,
				   bdev_logical_block_size((*dev)->bdev), ACLB_PAGE_BYTES);
	return 0;
}

static int parse_origin(struct aclb_table *table, struct dm_arg_set *args,
			struct aclb_refusal *refusal)
{
	sector_t sectors;
	int r = open_device(table, dm_shift_arg(args), &table->volume.origin.dev, refusal);

	if (r)
		return r;
	sectors = min_t(u64, bdev_nr_sectors(table->volume.origin.dev->bdev),
			ACLB_MAX_ORIGIN_SECTORS);
	if (table->volume.sectors > sectors)
		return aclb_refuse(refusal, -EINVAL,
				   "the length is %llu sectors, but the origin has only %llu",
				   table->volume.sectors, sectors);
	return 0;
}

static int parse_members(struct aclb_table *table, struct dm_arg_set *args,
			 struct aclb_refusal *refusal)
{
	const char *word = dm_shift_arg(args);
	unsigned int i;
	u64 count;
	int r = 0;

	if (!aclb_parse_number(word, strlen(word), &count) || !count ||
	    count > ACLB_MAX_MEMBERS)
		return aclb_refuse(refusal, -EINVAL,
				   "the number of members must be from 1 to %u, not \"%.40s\"",
				   ACLB_MAX_MEMBERS, word);
	if (count > args->argc)
		return aclb_refuse(refusal, -EINVAL,
				   "the number of members is %llu, but only %u words follow", count,
				   args->argc);

	table->members = kvcalloc(count, sizeof(*table->members), GFP_KERNEL);
	if (!table->members)
		return no_memory(refusal);
	table->nr_members = count;
	for (i = 0; i < count && !r; i++) {
		struct aclb_member *member = &table->members[i];

		member->position = i;
		member->params = &table->config.members[i].values;
		word = dm_shift_arg(args);
		if (strcmp(word, "-"))
			r = open_device(table, word, &member->dev, refusal);
	}
	return r;
}

/* An override applies to this table alone, so it is not a setting. */
static bool *find_override(struct aclb_table *table, const char *key)
{
	if (!strcmp(key, "accept_loss"))
		return &table->accept_loss;
	if (!strcmp(key, "accept_origin"))
		return &table->accept_origin;
	return NULL;
}

static int parse_option(struct aclb_table *table, const char *key, const char *value,
			struct aclb_refusal *refusal)
{
	bool *override = find_override(table, key);
	char **kept = &table->options[table->nr_options];
	int r;

	if (override) {
		if (strcmp(value, "0") && strcmp(value, "1"))
			return aclb_refuse(refusal, -EINVAL, "%s must be 0 or 1, not \"%.40s\"",
					   key, value);
		*override = *value == '1';
		return 0;
	}

	/* Only to check it: the options go on top of the saved settings, later. */
	r = aclb_config_assign_option(&table->config, key, value, refusal);
	if (r)
		return r;
	kept[0] = kstrdup(key, GFP_KERNEL);
	kept[1] = kstrdup(value, GFP_KERNEL);
	table->nr_options += 2;
	return kept[0] && kept[1] ? 0 : no_memory(refusal);
}

static int parse_options(struct aclb_table *table, struct dm_arg_set *args,
			 struct aclb_refusal *refusal)
{
	const char *word = dm_shift_arg(args);
	unsigned int i, j;
	u64 count;
	int r = 0;

	if (!word)
		return 0;
	if (!aclb_parse_number(word, strlen(word), &count) || count != args->argc)
		return aclb_refuse(refusal, -EINVAL,
				   "after the members, expected the number of option words, %u, not \"%.40s\"",
				   args->argc, word);
	if (count % 2)
		return aclb_refuse(refusal, -EINVAL,
				   "the options must be pairs of a key and a value, but there are %llu words",
				   count);

	table->options = kvcalloc(count + 1, sizeof(char *), GFP_KERNEL);
	if (!table->options)
		return no_memory(refusal);
	aclb_config_init(&table->config, table->volume.sectors, table->nr_members);
	for (i = 0; i < count && !r; i += 2) {
		for (j = 0; j < i; j += 2)
			if (!strcmp(args->argv[i], args->argv[j]))
				return aclb_refuse(refusal, -EINVAL, "%.80s is given twice",
						   args->argv[i]);
		r = parse_option(table, args->argv[i], args->argv[i + 1], refusal);
	}
	return r;
}

int aclb_table_line_parse(struct aclb_table *table, unsigned int argc, char **argv,
			  struct aclb_refusal *refusal)
{
	struct dm_arg_set args = { .argc = argc, .argv = argv };

	if (argc < 2)
		return aclb_refuse(refusal, -EINVAL,
				   "too few arguments: expected <origin> <#members> <member>... [<#words> <key> <value>...]");
	return parse_origin(table, &args, refusal) ?: parse_members(table, &args, refusal) ?:
	       parse_options(table, &args, refusal);
}

struct printer {
	struct seq_buf line;
	unsigned int words;
	bool loadable;		/* the last setting that it was shown */
};

/*
 * dmsetup ends a table at #, and escapes every backslash in it, so that white
 * space cannot be escaped.  A stream that has either is left to the superblocks.
 */
static bool is_word(const char *text)
{
	for (; *text; text++)
		if (isspace(*text) || *text == '#')
			return false;
	return true;
}

static bool can_be_loaded(struct printer *printer, const struct aclb_assignment *assignment)
{
	/* A partition goes with its stream. */
	if (strcmp(assignment->key, ACLB_PARTITION_KEY))
		printer->loadable = assignment->scope != ACLB_SCOPE_STREAM ||
				    (is_word(assignment->stream) && is_word(assignment->value));
	return printer->loadable;
}

static void count_option(const struct aclb_assignment *assignment, void *context)
{
	if (can_be_loaded(context, assignment))
		((struct printer *)context)->words += 2;
}

static void print_option(const struct aclb_assignment *assignment, void *context)
{
	struct printer *printer = context;

	if (!can_be_loaded(printer, assignment))
		return;
	seq_buf_printf(&printer->line, " ");
	if (assignment->scope == ACLB_SCOPE_MEMBER)
		seq_buf_printf(&printer->line, "member.%u.", assignment->member);
	else if (assignment->scope == ACLB_SCOPE_STREAM)
		seq_buf_printf(&printer->line, "stream.%s.", assignment->stream);
	seq_buf_printf(&printer->line, "%s %s", assignment->key, assignment->value);
}

void aclb_table_line_print(struct aclb_table *table, char *result, unsigned int maxlen)
{
	struct printer printer = {};
	struct aclb_member *member;

	seq_buf_init(&printer.line, result, maxlen);
	seq_buf_printf(&printer.line, "%s %u", table->volume.origin.dev->name, table->nr_members);
	aclb_for_each_listed(member, table)
		seq_buf_printf(&printer.line, " %s", aclb_member_name(member));

	mutex_lock(&table->pool->config_lock);
	aclb_config_for_each(&table->config, count_option, &printer);
	if (printer.words)
		seq_buf_printf(&printer.line, " %u", printer.words);
	aclb_config_for_each(&table->config, print_option, &printer);
	mutex_unlock(&table->pool->config_lock);
}
