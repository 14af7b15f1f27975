// SPDX-License-Identifier: GPL-2.0-only
/*
 * After a clean stop every sample must match.  After a crash only one of the
 * witnesses need, since the pool was writing.  Device numbers change from boot to
 * boot, so a new one counts only when no data speaks for the device.
 */

#include "identity.h"

enum aclb_origin_match aclb_origin_match(const struct aclb_super *super,
					 const struct aclb_candidate *candidate,
					 unsigned int *proof)
{
	const struct aclb_fingerprint *print = &super->origin;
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
	if (super->flags & ACLB_SUPER_IN_USE)
		return print->witnesses && !(print->witnesses & (same | ~candidate->readable)) ?
		       ACLB_ORIGIN_WRONG : ACLB_ORIGIN_SAME;
	if (same == candidate->readable)
		return ACLB_ORIGIN_SAME;
	return stranger ? ACLB_ORIGIN_WRONG : ACLB_ORIGIN_WRITTEN;
}
