// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading and printing a pool's table line, which for aclb-pool has no origin:
 *
 *	<origin> <#members> <member>... [<#words> <key> <value>...]
 */

#include <linux/ctype.h>
#include <linux/seq_buf.h>
#include <linux/slab.h>

#include "metadata/witness.h"
#include "pool/table.h"
#include "pool/volume.h"
#include "target/target.h"

static int no_memory(struct aclb_refusal *refusal)
{
	return aclb_refuse(refusal, -ENOMEM, "no memory for the table");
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

	for (i = 0; i < count && !r; i++)
		r = aclb_table_add_member(table, dm_shift_arg(args), refusal);
	return r;
}

static int parse_option(void *context, const char *key, const char *value,
			struct aclb_refusal *refusal)
{
	struct aclb_table *table = context;
	char **kept = &table->options[table->nr_options];
	int r;

	/* An override applies to this table alone, so it is not a setting. */
	if (!strcmp(key, "accept_loss"))
		return aclb_options_parse_flag(key, value, &table->accept_loss, refusal);
	if (!strcmp(key, "accept_origin") && table->first)
		return aclb_options_parse_flag(key, value, &table->first->options.accept_origin,
					       refusal);
	if (!strcmp(key, ACLB_WITNESS_KEY)) {
		table->witness = kstrdup(value, GFP_KERNEL);
		return table->witness ? 0 : no_memory(refusal);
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
	table->options = kvcalloc(args->argc + 1, sizeof(char *), GFP_KERNEL);
	if (!table->options)
		return no_memory(refusal);
	aclb_config_init(&table->config,
			 table->first ? table->first->sectors : ACLB_MAX_ORIGIN_SECTORS,
			 table->nr_members);
	return aclb_options_parse(args, "members", parse_option, table, refusal);
}

int aclb_table_line_parse(struct aclb_table *table, unsigned int argc, char **argv,
			  struct aclb_refusal *refusal)
{
	struct dm_arg_set args = { .argc = argc, .argv = argv };
	struct aclb_volume *first = table->first;
	int r;

	if (argc < (first ? 2 : 1))
		return aclb_refuse(refusal, -EINVAL,
				   "too few arguments: expected %s<#members> <member>... [<#words> <key> <value>...]",
				   first ? "<origin> " : "");
	r = first ? aclb_volume_set_origin(first, dm_shift_arg(&args), table->md, refusal) : 0;
	return r ?: parse_members(table, &args, refusal) ?: parse_options(table, &args, refusal);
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

void aclb_table_line_print(struct aclb_head *head, char *result, unsigned int maxlen)
{
	struct printer printer = {};
	struct aclb_member *member;
	struct aclb_table *table;

	seq_buf_init(&printer.line, result, maxlen);
	if (head->first)
		seq_buf_printf(&printer.line, "%s ", head->first->origin.dev->name);

	mutex_lock(&head->pool->config_lock);
	table = aclb_head_table(head);
	seq_buf_printf(&printer.line, "%u", table->nr_members);
	aclb_for_each_listed(member, table)
		seq_buf_printf(&printer.line, " %s", aclb_member_name(member));
	aclb_config_for_each(&table->config, count_option, &printer);
	if (printer.words)
		seq_buf_printf(&printer.line, " %u", printer.words);
	aclb_config_for_each(&table->config, print_option, &printer);
	mutex_unlock(&head->pool->config_lock);
}
