// SPDX-License-Identifier: GPL-2.0-only
/* Giving requests to the devices, and counting them. */

#include "policy/wear.h"
#include "pool.h"

static void count_stream(struct model *model, struct stream *stream, unsigned int member)
{
	if (stream->members_ns != model->epoch_ns)
		stream->members = 0;
	stream->members_ns = model->epoch_ns;
	model->members[member].streams += !(stream->members & BIT_ULL(member));
	stream->members |= BIT_ULL(member);
}

u64 member_io(struct model *model, const struct slot *slot, struct stream *stream, bool write,
	      unsigned int sectors)
{
	const struct member_spec *spec = &model->spec->members[slot->member];
	struct device *device = &model->members[slot->member].device;
	u64 bytes = sectors_to_bytes(sectors);

	if (stream)
		count_stream(model, stream, slot->member);
	if (write)
		model->totals->members[slot->member].wear_bytes +=
			aclb_wear_bytes(&spec->params, bytes,
					stream ? stream->dispersion.verdict.random_share :
						 ACLB_MILLI);
	record_load(model->record, slot->member, stream && !write, model->now_ns,
		    device_service_ns(device, bytes) / spec->device.at_once);
	return device_submit(device, model->now_ns, write, bytes);
}

void origin_unplug(struct model *model, struct io *io)
{
	if (!io->origin_sectors)
		return;
	io->done_ns = max(io->done_ns, device_submit(&model->origin, model->now_ns,
						     io->request.write,
						     sectors_to_bytes(io->origin_sectors)));
	io->origin_sectors = 0;
}
