// SPDX-License-Identifier: GPL-2.0-only
/*
 * After a clean stop every sample must match.  After a crash only one of the
 * witnesses need, since the pool was writing.  Device numbers change from boot to
 * boot, so a new one counts only when no data speaks for the device.
 */

#include "identity.h"

enum aclb_origin_match aclb_origin_match(const struct aclb_volume_info *volume,
					 const struct aclb_candidate *candidate,
					 unsigned int *proof)
{
	const struct aclb_fingerprint *print = &volume->origin;
	unsigned int telling = 0, i;
	bool stranger;
	u64 same = 0;

	for (i = 0; i < print->nr_samples; i++) {
		if (!(candidate->readable & BIT_ULL(i)) ||
		    aclb_sample_checksum(candidate->samples, i) != print->checksum[i])
			continue;
		same |= BIT_ULL(i);
		telling += print->checksum[i] != 0;
	}
	if (proof)
		*proof = telling;
	if (print->nr_samples && !candidate->readable)
		return ACLB_ORIGIN_UNREADABLE;

	stranger = !telling && print->device_number != candidate->device_number;
	if (stranger && print->device_sectors != candidate->sectors)
		return ACLB_ORIGIN_WRONG;
	/* The one witness that was intact may be the one that cannot be read. */
	if (volume->in_use)
		return print->witnesses && !(print->witnesses & (same | ~candidate->readable)) ?
		       ACLB_ORIGIN_WRONG : ACLB_ORIGIN_SAME;
	if (same == candidate->readable)
		return ACLB_ORIGIN_SAME;
	return stranger ? ACLB_ORIGIN_WRONG : ACLB_ORIGIN_WRITTEN;
}

bool aclb_origin_refused(enum aclb_origin_match match, bool dirty, bool accept)
{
	/* With no dirty data, the clean copies can be dropped instead. */
	if (match == ACLB_ORIGIN_WRITTEN)
		return !accept && dirty;
	return match == ACLB_ORIGIN_UNREADABLE || (match == ACLB_ORIGIN_WRONG && !accept);
}

void aclb_fingerprint_fill(struct aclb_fingerprint *print, const struct aclb_candidate *origin,
			   u64 lasting)
{
	u64 eligible = 0, telling = 0;
	unsigned int kept = 0, i;

	for (i = 0; i < print->nr_samples; i++) {
		if (!(origin->readable & BIT_ULL(i)))
			continue;
		print->sector[kept] = print->sector[i];
		print->checksum[kept] = aclb_sample_checksum(origin->samples, i);
		if (lasting & BIT_ULL(i))
			eligible |= BIT_ULL(kept);
		if (print->checksum[kept])
			telling |= BIT_ULL(kept);
		kept++;
	}
	print->nr_samples = kept;
	/* Any disk can show zeroes. */
	print->witnesses = (eligible & telling) ?: eligible;
	print->device_sectors = origin->sectors;
	print->device_number = origin->device_number;
}
