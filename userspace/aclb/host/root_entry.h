/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A root entry is this host's record that the initramfs is to start a volume.  The initramfs
 * has a copy, which may be older than anything that has happened to the pool.  So an entry
 * says only what does not change, and can be made before the volume exists.
 */
#ifndef ACLB_HOST_ROOT_ENTRY_H
#define ACLB_HOST_ROOT_ENTRY_H

#include "format/super.h"
#include "label.h"

#define ROOT_WANTED	"/etc/aclb/root"
/* The initramfs notes here each entry whose device it has made. */
#define ROOT_STARTED	RUN_FOLDER "/root-volumes"

struct root_entry {
	char name[ACLB_VOLUME_NAME_BYTES];
	char pool_uuid[40];
	char origin[LABEL_BYTES];
	char mode[16];		/* that the volume is still to be given; or empty */
};

struct root_list {
	size_t count;
	struct root_entry *entries;
	bool damaged;		/* a file has been left out, with a complaint */
};

/* Each @folder is one of the two above.  It exists only while it has entries. */
struct root_list root_entries(const char *folder);

static inline void root_list_free(struct root_list *list)
{
	free(list->entries);
}

/* It is also a file's name, and is typed in the shell of an initramfs. */
bool root_name_valid(const char *name);

/* Quietly false if there is none. */
bool root_load(struct root_entry *entry, const char *folder, const char *name);
bool root_save(const struct root_entry *entry, const char *folder);
bool root_forget(const char *folder, const char *name);

/* Whether the initramfs starts that volume, or with no @name, any of that pool. */
bool root_wants(const char *pool_uuid, const char *name);

/* The entry that has @origin.  Quietly false if there is none. */
bool root_by_origin(struct root_entry *entry, const char *folder, dev_t origin);

/* The device that is its origin, or 0 if that is not here. */
dev_t root_find_origin(const struct root_entry *entry);

bool in_initramfs(void);

#endif /* ACLB_HOST_ROOT_ENTRY_H */
