// SPDX-License-Identifier: GPL-2.0-only
/* Requests to device-mapper. */

#include <errno.h>
#include <libdevmapper.h>
#include <stdarg.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "dm.h"
#include "kmsg.h"

/* The library's last complaint, for when the kernel has none. */
static char library_error[256];

PRINTF_LIKE(5)
static void keep_error(int level, const char *file, int line, int class, const char *format, ...)
{
	const int error_level = 3, level_mask = 7;
	va_list args;

	(void)file;
	(void)line;
	(void)class;
	if ((level & level_mask) > error_level)
		return;
	va_start(args, format);
	/* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it has just been started */
	vsnprintf(library_error, sizeof(library_error), format, args);
	va_end(args);
}

static struct dm_task *new_task(int type, const char *name)
{
	struct dm_task *task;

	dm_log_with_errno_init(keep_error);
	task = dm_task_create(type);
	if (!task && geteuid())
		die("only root can use device-mapper");
	if (!task)
		die("cannot use device-mapper: %s", library_error);
	if (name && !dm_task_set_name(task, name))
		die("'%s' cannot be the name of a pool: %s", name, library_error);
	return task;
}

/* Run the task, wait for udev if it @changes_nodes, and free it. */
static bool order(struct dm_task *task, bool changes_nodes, const char *action, const char *name)
{
	int kmsg = kmsg_open(), error;
	uint32_t cookie = 0;
	char *cause;
	bool done;

	done = (!changes_nodes || dm_task_set_cookie(task, &cookie, 0)) && dm_task_run(task);
	error = dm_task_get_errno(task);
	cause = kmsg_cause(kmsg);
	if (changes_nodes)
		dm_udev_wait(cookie);
	dm_task_destroy(task);

	if (!done && cause && strstr(cause, "unknown target type"))
		complain("cannot %s %s: the dm-aclb module is not installed for this kernel",
			 action, name);
	else if (!done)
		complain("cannot %s %s: %s", action, name,
			 cause ? cause : error ? strerror(error) : library_error);
	free(cause);
	return done;
}

char *pool_table_arguments(const struct pool_table *table)
{
	unsigned int words = 1;
	size_t size;
	char *text;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		die("out of memory");
	fprintf(out, "%u:%u %u", major(table->origin), minor(table->origin), table->nr_members);
	for (unsigned int i = 0; i < table->nr_members; i++) {
		if (table->members[i])
			fprintf(out, " %u:%u", major(table->members[i]), minor(table->members[i]));
		else
			fputs(" -", out);
	}
	if (table->options && *table->options) {
		for (const char *letter = table->options; *letter; letter++)
			words += *letter == ' ';
		fprintf(out, " %u %s", words, table->options);
	}
	if (fclose(out))
		die("out of memory");
	return text;
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(*(char *const *)a, *(char *const *)b);
}

static struct dm_names *next_name(struct dm_names *entry)
{
	return entry->next ? (struct dm_names *)((char *)entry + entry->next) : NULL;
}

char **mapping_names(void)
{
	struct dm_task *task = new_task(DM_DEVICE_LIST, NULL);
	struct dm_names *first, *entry;
	size_t count = 0;
	char **names;

	if (!dm_task_run(task))
		die("cannot list the dm devices: %s", library_error);
	first = dm_task_get_names(task);
	if (first && !first->dev)
		first = NULL;
	for (entry = first; entry; entry = next_name(entry))
		count++;

	names = allocate((count + 1) * sizeof(*names));
	for (count = 0, entry = first; entry; entry = next_name(entry))
		names[count++] = text_of("%s", entry->name);
	dm_task_destroy(task);
	qsort(names, count, sizeof(*names), compare_names);
	return names;
}

void mapping_names_free(char **names)
{
	for (char **name = names; *name; name++)
		free(*name);
	free(names);
}

static bool query(int request, const char *name, struct mapping *mapping)
{
	struct dm_task *task = new_task(request, name);
	char *type = NULL, *words = NULL;
	uint64_t start, sectors = 0;
	struct dm_info info;
	bool exists;

	/* A status must not make some other target commit. */
	dm_task_no_flush(task);
	exists = dm_task_run(task) && dm_task_get_info(task, &info) && info.exists;
	if (exists) {
		if (info.target_count == 1)
			dm_get_next_target(task, NULL, &start, &sectors, &type, &words);
		*mapping = (struct mapping){
			.device = makedev(info.major, info.minor),
			.suspended = info.suspended,
			.open_count = info.open_count,
			.sectors = sectors,
			.words = text_of("%s", words ? words : ""),
		};
		snprintf(mapping->type, sizeof(mapping->type), "%s", type ? type : "");
	}
	dm_task_destroy(task);
	return exists;
}

bool mapping_table(const char *name, struct mapping *mapping)
{
	return query(DM_DEVICE_TABLE, name, mapping);
}

bool mapping_status(const char *name, struct mapping *mapping)
{
	return query(DM_DEVICE_STATUS, name, mapping);
}

static struct dm_task *table_task(int request, const char *name, u64 sectors, const char *type,
				  const char *arguments)
{
	struct dm_task *task = new_task(request, name);

	if (!dm_task_add_target(task, 0, sectors, type, arguments))
		die("cannot make the table: %s", library_error);
	return task;
}

bool mapping_create(const char *name, const struct pool_table *table)
{
	char *arguments = pool_table_arguments(table);
	struct dm_task *task = table_task(DM_DEVICE_CREATE, name, table->sectors, "aclb",
					  arguments);

	free(arguments);
	return order(task, true, "start", name);
}

bool mapping_reload(const char *name, u64 sectors, const char *type, const char *arguments)
{
	struct mapping after;

	if (!order(table_task(DM_DEVICE_RELOAD, name, sectors, type, arguments), false, "change",
		   name))
		return false;
	if (order(new_task(DM_DEVICE_RESUME, name), true, "resume", name))
		return true;
	if (!mapping_table(name, &after))
		return false;
	if (after.suspended)
		complain("its I/O waits until that is mended and 'dmsetup resume %s' works", name);
	free(after.words);
	return false;
}

bool mapping_remove(const char *name)
{
	struct dm_task *task = new_task(DM_DEVICE_REMOVE, name);

	/* udev may have it open for a moment. */
	dm_task_retry_remove(task);
	return order(task, true, "stop", name);
}

bool mapping_message(const char *name, const char *format, ...)
{
	struct dm_task *task = new_task(DM_DEVICE_TARGET_MSG, name);
	char *message;
	va_list args;

	va_start(args, format);
	message = text_of_list(format, args);
	va_end(args);
	if (!dm_task_set_sector(task, 0) || !dm_task_set_message(task, message))
		die("out of memory");
	free(message);
	return order(task, false, "change", name);
}

bool mapping_is_called(const char *kernel_name, const char *name)
{
	const char *plain = name;
	unsigned int byte;

	for (const char *at = kernel_name; *at; plain++) {
		bool escaped = strlen(at) >= 4 && sscanf(at, "\\x%2x", &byte) == 1;

		if (!*plain || *plain != (escaped ? (char)byte : *at))
			return !strcmp(kernel_name, name);
		at += escaped ? 4 : 1;
	}
	return !*plain;
}

char *mapping_quote(const char *word)
{
	char *quoted = allocate(2 * strlen(word) + 1), *out = quoted;

	/* The kernel also takes byte 0xa0, which UTF-8 uses, for a space. */
	for (; *word; word++) {
		if (strchr(" \t\n\v\f\r\\\xa0", *word))
			*out++ = '\\';
		*out++ = *word;
	}
	return quoted;
}
