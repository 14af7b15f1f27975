// SPDX-License-Identifier: GPL-2.0-only
#include "trace/volumes.h"

static char fold(char c, bool ignore_case)
{
	return ignore_case && c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool matches(const struct volume *volume, const struct row *row, bool ignore_case)
{
	if (volume->number != row->volume_number || volume->length != text_length(row->volume_name))
		return false;
	for (size_t i = 0; i < volume->length; i++)
		if (volume->name[i] != fold(row->volume_name.start[i], ignore_case))
			return false;
	return true;
}

static void add(struct volumes *volumes, const struct row *row, bool ignore_case)
{
	size_t length = text_length(row->volume_name);
	char *name = allocate(length + 1);

	for (size_t i = 0; i < length; i++)
		name[i] = fold(row->volume_name.start[i], ignore_case);
	volumes->volume = grown(volumes->volume, volumes->nr, sizeof(*volumes->volume));
	volumes->volume[volumes->nr++] = (struct volume){
		.name = name, .length = length, .number = row->volume_number, .index = U32_MAX,
	};
}

int volumes_find(struct volumes *volumes, const struct row *row, bool ignore_case)
{
	u64 hash = row->volume_number;

	for (const char *at = row->volume_name.start; at < row->volume_name.end; at++)
		hash = hash * 31 + (u8)fold(*at, ignore_case);

	for (hash = hash * GOLDEN_RATIO >> 40;; hash++) {
		u16 *slot = &volumes->slots[hash % ARRAY_SIZE(volumes->slots)];

		if (!*slot) {
			if (volumes->nr == TRACE_MAX_VOLUMES)
				return -1;
			add(volumes, row, ignore_case);
			*slot = volumes->nr;
			return *slot - 1;
		}
		if (matches(&volumes->volume[*slot - 1], row, ignore_case))
			return *slot - 1;
	}
}

void volume_label(const struct volume *volume, char *label, size_t size)
{
	int length = scnprintf(label, size, "%.*s", (int)volume->length, volume->name);

	if (volume->number != NO_NUMBER)
		snprintf(label + length, size - length, "%s%llu", length ? "_" : "vol",
			 volume->number);
}

void volumes_free(struct volumes *volumes)
{
	for (unsigned int i = 0; i < volumes->nr; i++)
		free(volumes->volume[i].name);
	free(volumes->volume);
}
