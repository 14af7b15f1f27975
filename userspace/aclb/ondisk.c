// SPDX-License-Identifier: GPL-2.0-only
/* The reads behind format/. */

#include "ondisk.h"

bool read_superblocks(const struct device *device, struct superblocks *supers, void *raw)
{
	void *buffer = device_buffer(ACLB_SUPER_MAX_BYTES);
	struct aclb_super super;

	*supers = (struct superblocks){ .best_copy = -1 };
	for (int copy = 0; copy < ACLB_SUPER_COPIES; copy++) {
		supers->verdicts[copy] = ACLB_SUPER_FOREIGN;
		supers->readable[copy] = device_read(device, (u64)copy * ACLB_SUPER_SPACING, buffer,
						     ACLB_SUPER_MAX_BYTES);
		if (!supers->readable[copy])
			continue;
		supers->verdicts[copy] = aclb_super_decode(buffer, &super);
		if (supers->verdicts[copy] != ACLB_SUPER_VALID ||
		    (supers->best_copy >= 0 && super.events <= supers->best.events))
			continue;
		supers->best = super;
		supers->best_copy = copy;
		if (raw)
			memcpy(raw, buffer, ACLB_SUPER_MAX_BYTES);
	}
	free(buffer);
	return supers->best_copy >= 0;
}

bool has_our_magic(const struct superblocks *supers)
{
	return supers->verdicts[0] != ACLB_SUPER_FOREIGN ||
	       supers->verdicts[1] != ACLB_SUPER_FOREIGN;
}

enum aclb_origin_match compare_origin(const struct device *device,
				      const struct aclb_super *super, unsigned int *proof)
{
	u8 *samples = device_buffer((size_t)ACLB_MAX_SAMPLES * ACLB_SAMPLE_BYTES);
	struct aclb_candidate candidate = {
		.sectors = device->sectors,
		.device_number = (u32)device->number,
		.samples = samples,
	};
	enum aclb_origin_match match;

	for (unsigned int i = 0; i < super->origin.nr_samples; i++)
		if (device_read(device, super->origin.sector[i],
				samples + (size_t)i * ACLB_SAMPLE_BYTES, ACLB_SAMPLE_BYTES))
			candidate.readable |= BIT_ULL(i);
	match = aclb_origin_match(super, &candidate, proof);
	free(samples);
	return match;
}
