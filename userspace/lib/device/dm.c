// SPDX-License-Identifier: GPL-2.0-only
/*
 * Requests to device-mapper.
 *
 * For udev's sake the library gives a new device a name with some bytes as \xNN.  Other
 * programs need not, and the library fails on meeting such a name or UUID in an answer.
 * So it is left to escape only the name of a new device, or one that is not found as it is.
 */

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "dm.h"
#include "kmsg.h"
#include "lib/util/file.h"
#include "lib/util/user_text.h"
#include "module.h"
#include "task.h"

#define NO_LINKS_OR_PROBES	(DM_UDEV_DISABLE_SUBSYSTEM_RULES_FLAG | \
				 DM_UDEV_DISABLE_DISK_RULES_FLAG | DM_UDEV_DISABLE_OTHER_RULES_FLAG)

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

static void use_escapes(bool wanted)
{
	static dm_string_mangling_t usual;
	static bool asked;

	if (!asked)
		usual = dm_get_name_mangling_mode();
	asked = true;
	dm_set_name_mangling_mode(wanted ? usual : DM_STRING_MANGLING_NONE);
}

/* NULL if no device can have that name. */
static struct dm_task *task_for(int type, const char *name, bool escape)
{
	struct dm_task *task;

	dm_log_with_errno_init(keep_error);
	task = dm_task_create(type);
	if (!task && geteuid())
		die("only root can use device-mapper");
	if (!task)
		die("cannot use device-mapper: %s", library_error);

	use_escapes(escape);
	if (name && !dm_task_set_name(task, name)) {
		dm_task_destroy(task);
		return NULL;
	}
	use_escapes(false);
	return task;
}

/* The answered task, or NULL if there is no such device. */
static struct dm_task *ask_as(int request, const char *name, bool escape, struct dm_info *info)
{
	struct dm_task *task = task_for(request, name, escape);
	bool answered;
	int error;

	if (!task)
		return NULL;
	/* A status must not make some other target commit. */
	dm_task_no_flush(task);
	/* The table of dm-crypt may have a key. */
	if (request == DM_DEVICE_TABLE)
		dm_task_secure_data(task);
	answered = dm_task_run(task) && dm_task_get_info(task, info);
	if (answered && info->exists)
		return task;
	error = dm_task_get_errno(task);
	if (!answered && error != ENXIO)
		die("cannot ask device-mapper about %s: %s", name,
		    error ? strerror(error) : library_error);
	dm_task_destroy(task);
	return NULL;
}

struct dm_task *task_ask(int request, const char *name, struct dm_info *info)
{
	return ask_as(request, name, false, info) ?: ask_as(request, name, true, info);
}

/* What the kernel calls the device, for free(), or NULL if there is none. */
static char *kernel_name_of(const char *name)
{
	struct dm_info info;
	struct dm_task *task = task_ask(DM_DEVICE_INFO, name, &info);
	char *found;

	if (!task)
		return NULL;
	found = text_of("%s", dm_task_get_name(task));
	dm_task_destroy(task);
	return found;
}

struct dm_task *task_new(int type, const char *name)
{
	char *existing __autofree = type == DM_DEVICE_CREATE ? NULL : kernel_name_of(name);
	struct dm_task *task = task_for(type, existing ?: name, type == DM_DEVICE_CREATE);

	if (!task)
		die("'%s' cannot be the name of a device: %s", name, library_error);
	return task;
}

void mapping_check_name(const char *name)
{
	dm_task_destroy(task_new(DM_DEVICE_CREATE, name));
}

dev_t mapping_device(const char *name)
{
	struct dm_info info;
	struct dm_task *task = task_ask(DM_DEVICE_INFO, name, &info);

	if (!task)
		return 0;
	dm_task_destroy(task);
	return makedev(info.major, info.minor);
}

bool task_run(struct dm_task *task, enum task_nodes nodes, const char *action, const char *name)
{
	uint16_t flags = nodes == TASK_HIDDEN_NODES ? NO_LINKS_OR_PROBES : 0;
	int kmsg __cleanup(close_fd) = kmsg_open(), error;
	uint32_t cookie = 0;
	char *cause __autofree = NULL;
	bool done;

	done = (nodes == TASK_NO_NODES || dm_task_set_cookie(task, &cookie, flags)) &&
	       dm_task_run(task);
	error = dm_task_get_errno(task);
	if (nodes != TASK_NO_NODES)
		dm_udev_wait(cookie);
	dm_task_destroy(task);

	cause = kmsg_cause(kmsg, done ? 0 : mapping_device(name));
	if (!done && cause && strstr(cause, "unknown target type")) {
		free(cause);
		cause = module_obstacle() ?: text_of("the loaded dm-aclb module is too old");
	}
	if (!done)
		complain("cannot %s %s: %s", action, name,
			 cause ? cause : error ? strerror(error) : library_error);
	return done;
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(*(char *const *)a, *(char *const *)b);
}

/* It keeps its escapes if it would not be found without them.  For free(). */
static char *name_to_show(const char *kernel_name)
{
	char *plain __autofree = unescaped(kernel_name, 0), *found __autofree = NULL;

	if (*plain && !strchr(plain, '/') && strcmp(plain, kernel_name) != 0)
		found = kernel_name_of(plain);
	return text_of("%s", found && !strcmp(found, kernel_name) ? plain : kernel_name);
}

struct text_list mapping_names(void)
{
	struct dm_task *task = task_for(DM_DEVICE_LIST, NULL, false);
	struct text_list names = {};
	struct dm_names *entry;

	if (!dm_task_run(task))
		die("cannot list the dm devices: %s", library_error);
	entry = dm_task_get_names(task);
	while (entry && entry->dev) {
		text_list_take(&names, name_to_show(entry->name));
		entry = entry->next ? (struct dm_names *)((char *)entry + entry->next) : NULL;
	}
	dm_task_destroy(task);
	if (names.count)
		qsort(names.texts, names.count, sizeof(*names.texts), compare_names);
	return names;
}

static bool query(int request, const char *name, struct mapping *mapping)
{
	char *type = NULL, *words = NULL;
	uint64_t start, sectors = 0;
	struct dm_info info;
	struct dm_task *task = task_ask(request, name, &info);

	if (!task)
		return false;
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
	dm_task_destroy(task);
	return true;
}

bool mapping_table(const char *name, struct mapping *mapping)
{
	return query(DM_DEVICE_TABLE, name, mapping);
}

bool mapping_status(const char *name, struct mapping *mapping)
{
	return query(DM_DEVICE_STATUS, name, mapping);
}

static bool load_table(const char *name, const struct table_line *line, const char *action)
{
	struct dm_task *task = task_new(DM_DEVICE_RELOAD, name);

	if (!dm_task_add_target(task, 0, line->sectors, line->type, line->arguments))
		die("cannot make the table: %s", library_error);
	return task_run(task, TASK_NO_NODES, action, name);
}

static enum task_nodes nodes_for(const struct table_line *line)
{
	return line->hidden ? TASK_HIDDEN_NODES : TASK_NODES;
}

/* Step by step, because the log knows the device by a number that goes with it if it fails. */
bool mapping_create(const char *name, const struct table_line *line)
{
	bool done;

	if (!task_run(task_new(DM_DEVICE_CREATE, name), TASK_NO_NODES, "start", name))
		return false;
	done = load_table(name, line, "start") &&
	       task_run(task_new(DM_DEVICE_RESUME, name), nodes_for(line), "start", name);
	if (!done)
		mapping_remove(name);
	return done;
}

bool mapping_reload(const char *name, const struct table_line *line)
{
	struct dm_task *resume;
	struct mapping after;

	if (!load_table(name, line, "change"))
		return false;
	resume = task_new(DM_DEVICE_RESUME, name);
	/* The pool goes on with the same data, so its filesystem need not be written out first. */
	if (starts_with(line->type, "aclb"))
		dm_task_skip_lockfs(resume);
	if (task_run(resume, nodes_for(line), "resume", name))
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
	struct dm_task *task = task_new(DM_DEVICE_REMOVE, name);

	/* udev may have it open for a moment. */
	dm_task_retry_remove(task);
	return task_run(task, TASK_NODES, "stop", name);
}

bool mapping_suspend(const char *name)
{
	return task_run(task_new(DM_DEVICE_SUSPEND, name), TASK_NO_NODES, "suspend", name);
}

bool mapping_message(const char *name, const char *format, ...)
{
	struct dm_task *task = task_new(DM_DEVICE_TARGET_MSG, name);
	char *message __autofree = NULL;
	va_list args;

	va_start(args, format);
	message = text_of_list(format, args);
	va_end(args);
	if (!dm_task_set_sector(task, 0) || !dm_task_set_message(task, message))
		die("out of memory");
	return task_run(task, TASK_NO_NODES, "change", name);
}

char *mapping_answer(const char *name, const char *message)
{
	struct dm_task *task = task_new(DM_DEVICE_TARGET_MSG, name);
	const char *response;
	char *answer;

	if (!dm_task_set_sector(task, 0) || !dm_task_set_message(task, message))
		die("out of memory");
	response = dm_task_run(task) ? dm_task_get_message_response(task) : NULL;
	answer = response ? text_of("%s", response) : NULL;
	dm_task_destroy(task);
	return answer;
}

bool mapping_is_called(const char *kernel_name, const char *name)
{
	char *plain __autofree = unescaped(kernel_name, 0);

	return !strcmp(plain, name) || !strcmp(kernel_name, name);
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
