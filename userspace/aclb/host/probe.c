// SPDX-License-Identifier: GPL-2.0-only
/* The reads behind format/. */

#include "probe.h"

#define SAMPLES_BYTES	((size_t)ACLB_MAX_SAMPLES * ACLB_SAMPLE_BYTES)

static bool read_copy(const struct device *device, u64 sector, u8 *data)
{
	u32 more;

	if (!device_read(device, sector, data, ACLB_SUPER_BASE_BYTES))
		return false;
	more = aclb_super_more_bytes(data);
	return !more || device_read(device, sector + ACLB_SUPER_BASE_BYTES / ACLB_SECTOR_BYTES,
				    data + ACLB_SUPER_BASE_BYTES, more);
}

bool read_superblocks(const struct device *device, struct superblocks *supers, void *raw)
{
	u8 *buffer __autofree = device_buffer((size_t)ACLB_SUPER_COPIES * ACLB_SUPER_MAX_BYTES);
	void *data[ACLB_SUPER_COPIES];
	struct aclb_super scratch;

	*supers = (struct superblocks){};
	for (size_t copy = 0; copy < ACLB_SUPER_COPIES; copy++) {
		data[copy] = buffer + copy * ACLB_SUPER_MAX_BYTES;
		if (!read_copy(device, copy * ACLB_SUPER_SPACING, data[copy]))
			data[copy] = NULL;
	}
	aclb_copies_judge(&supers->copies, data, &supers->best, &scratch);
	if (raw && supers->copies.best >= 0)
		memcpy(raw, buffer + (size_t)supers->copies.best * ACLB_SUPER_MAX_BYTES,
		       ACLB_SUPER_MAX_BYTES);
	return supers->copies.best >= 0;
}

bool peek_superblocks(const char *path, struct superblocks *supers)
{
	struct device device __cleanup(device_close) = { .fd = -1 };

	return device_open(&device, path, DEVICE_PEEK) && read_superblocks(&device, supers, NULL);
}

struct directory peek_directory(const char *path)
{
	struct device device __cleanup(device_close) = { .fd = -1 };
	void *raw __autofree = allocate(ACLB_SUPER_MAX_BYTES);
	struct directory directory = {};
	struct superblocks supers;

	if (!device_open(&device, path, DEVICE_PEEK) || !read_superblocks(&device, &supers, raw))
		return directory;
	directory.volumes = allocate((supers.best.nr_volumes + 1) * sizeof(*directory.volumes));
	while (aclb_super_volume(raw, &supers.best, directory.count,
				 &directory.volumes[directory.count]))
		directory.count++;
	return directory;
}

/* @samples has SAMPLES_BYTES. */
static struct aclb_candidate read_samples(const struct device *device,
					  const struct aclb_fingerprint *print, u8 *samples)
{
	struct aclb_candidate candidate = {
		.sectors = device->sectors,
		.device_number = (u32)device->number,
		.samples = samples,
	};

	for (unsigned int i = 0; i < print->nr_samples; i++)
		if (device_read(device, print->sector[i], samples + (size_t)i * ACLB_SAMPLE_BYTES,
				ACLB_SAMPLE_BYTES))
			candidate.readable |= BIT_ULL(i);
	return candidate;
}

enum aclb_origin_match compare_origin(const struct device *device,
				      const struct aclb_volume_info *volume, unsigned int *proof)
{
	u8 *samples __autofree = device_buffer(SAMPLES_BYTES);
	struct aclb_candidate candidate = read_samples(device, &volume->origin, samples);

	return aclb_origin_match(volume, &candidate, proof);
}

void retake_fingerprint(const struct device *device, struct aclb_fingerprint *print, u64 lasting)
{
	u8 *samples __autofree = device_buffer(SAMPLES_BYTES);
	struct aclb_candidate candidate = read_samples(device, print, samples);

	aclb_fingerprint_fill(print, &candidate, lasting);
}
