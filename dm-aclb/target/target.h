/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of target/ offer each other. */
#ifndef ACLB_TARGET_TARGET_H
#define ACLB_TARGET_TARGET_H

#include <linux/kobject.h>

#include "pool/head.h"

#define ACLB_TARGET_VERSION	{ 1, 4, 0 }
#define ACLB_TARGET_FEATURES	(DM_TARGET_SINGLETON | DM_TARGET_ALWAYS_WRITEABLE | \
				 DM_TARGET_NOWAIT)

/* ti->error has to outlive the table, so it cannot name a device. */
#define ACLB_TABLE_REFUSED	"Table refused, for the cause logged above"

#define ACLB_NO_WRITE_BACK \
	"a volume that is in place or detached cannot write back, since it may be bypassed"

/* ti->private is a struct aclb_head for the first two, and a struct aclb_guest for the third. */
extern struct target_type aclb_target;
extern struct target_type aclb_pool_target;
extern struct target_type aclb_volume_target;

struct aclb_guest {
	struct aclb_volume *volume;
	struct mapped_device *md;
	struct aclb_blockdev *pool_dev;	/* held open, so that it is not removed */
	struct aclb_pool *pool;		/* counts it as a guest */
	struct aclb_node *node;		/* while it runs */
};

/* limits.c.  The second needs pool->config_lock. */
void aclb_limits_set_features(struct dm_target *ti);
void aclb_limits_stack(struct aclb_volume *volume, const struct aclb_table *table,
		       struct queue_limits *limits);

/* sysfs.c: the directories under /sys/block/dm-N/aclb, which exist while that device runs. */

/* The directory of the pool, of a volume, of a member, of a size class or of a stream. */
struct aclb_node {
	struct kobject kobj;
	struct aclb_pool *pool;
	struct aclb_volume *volume;
	unsigned int id;	/* a member's position, a class, or a stream's tag */
};

/*
 * These may block, and must be called with no lock that a handler takes.  The first
 * sets head->sysfs, for kvfree().
 */
int aclb_sysfs_create(struct aclb_head *head);
void aclb_sysfs_add(struct aclb_head *head);
void aclb_sysfs_remove(struct aclb_head *head);
void aclb_sysfs_add_volume(struct aclb_guest *guest);
void aclb_sysfs_remove_volume(struct aclb_guest *guest);

/* Follow a change of the members or of the streams. */
void aclb_sysfs_sync(struct aclb_head *head);

/* sysfs_files.c: the files in each kind of node. */
extern const struct kobj_type aclb_pool_ktype;
extern const struct kobj_type aclb_volume_ktype;
extern const struct kobj_type aclb_member_ktype;
extern const struct kobj_type aclb_class_ktype;
extern const struct kobj_type aclb_stream_ktype;

/* Once, before any node is made. */
void aclb_sysfs_files_init(void);

/* options.c: give @parse each key and value in the rest of @args, which come @after that. */
typedef int aclb_option_parser_t(void *context, const char *key, const char *value,
				 struct aclb_refusal *refusal);
int aclb_options_parse(struct dm_arg_set *args, const char *after, aclb_option_parser_t *parse,
		       void *context, struct aclb_refusal *refusal);
int aclb_options_parse_flag(const char *key, const char *value, bool *flag,
			    struct aclb_refusal *refusal);

/* table_line.c: open a pool's devices and keep the options.  Blocks. */
int aclb_table_line_parse(struct aclb_table *table, unsigned int argc, char **argv,
			  struct aclb_refusal *refusal);

/* With the members and the settings as they are now.  Blocks. */
void aclb_table_line_print(struct aclb_head *head, char *result, unsigned int maxlen);

/* volume_line.c: likewise, but for opening the devices. */
int aclb_volume_line_parse(struct aclb_volume_options *options, unsigned int argc, char **argv,
			   struct aclb_refusal *refusal);
void aclb_volume_line_print(struct aclb_guest *guest, char *result, unsigned int maxlen);

/* status.c: the lines of "dmsetup status" and of the message "volumes".  They wait for no I/O. */
void aclb_status_print_pool(struct aclb_pool *pool, struct aclb_volume *first, char *result,
			    unsigned int maxlen);
void aclb_status_print_volume(struct aclb_volume *volume, char *result, unsigned int maxlen);
void aclb_status_print_corrupt(struct aclb_pool *pool, char *result, unsigned int maxlen);
void aclb_status_print_volumes(struct aclb_pool *pool, char *result, unsigned int maxlen);

const char *aclb_status_of_member(const struct aclb_member *member);

/*
 * control.c: the operator's orders to a pool that has started, from messages and sysfs.  They
 * block.  While the pool runs, an order is durable on return; otherwise, at its next start.
 * An assignment with no key removes the stream.
 */
int aclb_control_assign(struct aclb_pool *pool, const struct aclb_assignment *assignment,
			struct aclb_refusal *refusal);

int aclb_control_message(struct aclb_pool *pool, unsigned int argc, char **argv,
			 struct aclb_refusal *refusal);

/* Finish an order that has fared as @r, and release pool->lock.  Returns @r. */
int aclb_control_end(struct aclb_pool *pool, int r);

/* Whether the message has @count words, of which the first is @word. */
static inline bool aclb_message_is(unsigned int argc, char **argv, unsigned int count,
				   const char *word)
{
	return argc == count && !strcmp(argv[0], word);
}

/* volume_control.c: likewise for a volume.  The last needs pool->lock. */
int aclb_volume_control_message(struct aclb_volume *volume, unsigned int argc, char **argv,
				struct aclb_refusal *refusal);
int aclb_volume_control_set_mode(struct aclb_volume *volume, const char *value,
				 struct aclb_refusal *refusal);
void aclb_volume_control_clean(struct aclb_volume *volume);

/* range_control.c: warming and pinning.  @own may be NULL.  It returns 1 with a @result. */
bool aclb_message_has_ranges(unsigned int argc, char **argv);
int aclb_range_control_message(struct aclb_volume *own, unsigned int argc, char **argv,
			       char *result, unsigned int maxlen, struct aclb_refusal *refusal);

#endif /* ACLB_TARGET_TARGET_H */
