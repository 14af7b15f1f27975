// SPDX-License-Identifier: GPL-2.0-only
/* The lines are carried as the kernel prints them. */

#include "dm.h"
#include "segments.h"
#include "task.h"

bool segments_read(struct segments *table, const char *name)
{
	struct dm_info info;
	struct dm_task *task = task_ask(DM_DEVICE_TABLE, name, &info);
	void *next = NULL;

	*table = (struct segments){};
	if (!task)
		return false;
	table->read_only = info.read_only;
	table->changing = info.suspended || info.inactive_table;
	for (int i = 0; i < info.target_count; i++) {
		uint64_t start, sectors;
		char *type, *arguments;

		next = dm_get_next_target(task, next, &start, &sectors, &type, &arguments);
		table->lines = grown(table->lines, table->count, sizeof(*table->lines));
		table->lines[table->count++] = (struct segment){
			sectors, text_of("%s", type), text_of("%s", arguments ?: "")
		};
		table->sectors += sectors;
	}
	dm_task_destroy(task);
	return true;
}

void segments_free(struct segments *table)
{
	for (size_t i = 0; i < table->count; i++) {
		free(table->lines[i].type);
		/* Those of dm-crypt may have a key. */
		explicit_bzero(table->lines[i].arguments, strlen(table->lines[i].arguments));
		free(table->lines[i].arguments);
	}
	free(table->lines);
}

static bool install(const struct segments *table, const char *name, enum task_nodes nodes)
{
	struct dm_task *task = task_new(DM_DEVICE_RELOAD, name);
	u64 start = 0;

	for (size_t i = 0; i < table->count; i++) {
		const struct segment *line = &table->lines[i];

		if (!dm_task_add_target(task, start, line->sectors, line->type, line->arguments))
			die("out of memory");
		start += line->sectors;
	}
	if (!task_run(task, TASK_NO_NODES, "change", name))
		return false;
	task = task_new(DM_DEVICE_RESUME, name);
	dm_task_skip_lockfs(task);
	return task_run(task, nodes, "resume", name);
}

bool segments_create_hidden(const struct segments *table, const char *name, const char *uuid)
{
	struct dm_task *task = task_new(DM_DEVICE_CREATE, name);

	if (!dm_task_set_uuid(task, uuid))
		die("out of memory");
	if (!task_run(task, TASK_NO_NODES, "start", name))
		return false;
	if (install(table, name, TASK_HIDDEN_NODES))
		return true;
	mapping_remove(name);
	return false;
}

bool segments_reload(const struct segments *table, const char *name)
{
	return install(table, name, TASK_NODES);
}
