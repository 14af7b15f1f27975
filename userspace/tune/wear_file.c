// SPDX-License-Identifier: GPL-2.0-only
/* {"wwid:eui.0025:2048": {"endurance_gb": 3500, "wa_base": 1.4, "wa_random": 0, ...}} */

#include "lib/device/device.h"
#include "wear_file.h"

/* Indexes change as members leave, and device numbers with a boot. */
static char *name_of(dev_t member)
{
	return device_identity(member) ?: device_path(member);
}

void wear_file_open(struct wear_file *file, const struct steered *pool)
{
	file->file = (struct state_file){ .kind = "wear" };
	file->record = state_file_read(&file->file, pool);
}

void wear_file_close(struct wear_file *file)
{
	json_object_put(file->record);
}

static void recall(json_object *entry, const char *key, double *value)
{
	json_object *number = json_object_object_get(entry, key);

	if (json_object_is_type(number, json_type_double) && json_object_get_double(number) >= 0)
		*value = json_object_get_double(number);
}

struct wear_memory wear_file_recall(const struct wear_file *file, dev_t member)
{
	char *name __autofree = name_of(member);
	json_object *entry = json_object_object_get(file->record, name);
	struct wear_memory memory = wear_memory_blank();

	for (unsigned int id = 0; id < NR_WEAR_SETTINGS; id++)
		recall(entry, wear_setting_names[id], &memory.given[id]);
	recall(entry, "amplification", &memory.amplification);
	recall(entry, "written_bytes", &memory.written_bytes);
	recall(entry, "flash_bytes", &memory.flash_bytes);
	return memory;
}

/* A default is left out, since a later release may have another. */
static json_object *entry_of(const struct wear_memory *memory)
{
	json_object *entry = made(json_object_new_object());

	for (unsigned int id = 0; id < NR_WEAR_SETTINGS; id++)
		if (memory->given[id] != wear_memory_blank().given[id])
			put(entry, wear_setting_names[id],
			    json_object_new_double(memory->given[id]));
	if (memory->flash_bytes) {
		put(entry, "amplification", json_object_new_double(memory->amplification));
		put(entry, "written_bytes", json_object_new_double(memory->written_bytes));
		put(entry, "flash_bytes", json_object_new_double(memory->flash_bytes));
	}
	return entry;
}

void wear_file_note(struct wear_file *file, const struct steered *pool, dev_t member,
		    const struct wear_memory *memory)
{
	struct json_object *entry __cleanup(json_free) = entry_of(memory);
	char *name __autofree = name_of(member);
	json_object *before = json_object_object_get(file->record, name);
	bool same = before ? json_object_equal(before, entry) : !json_object_object_length(entry);

	if (same && !file->file.failing)
		return;
	put(file->record, name, json_object_get(entry));
	state_file_write(&file->file, pool, file->record);
}
