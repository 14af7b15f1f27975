// SPDX-License-Identifier: GPL-2.0-only
/* The nearest request is served first.  One that begins at the head pays only its transfer. */

#include "disk.h"

#define SETTLE_NS		1000000
#define STROKE_NS		13500000
#define REVOLUTION_NS		8333333
#define BYTES_PER_USEC		150

/* Or a sequential stream would keep the head for ever. */
#define LONGEST_WAIT_NS		NSEC_PER_SEC

void disk_add(struct disk *disk, struct disk_request *request, u64 now_ns)
{
	struct disk_request **end = &disk->queue;

	while (*end)
		end = &(*end)->next;
	request->arrival_ns = now_ns;
	request->next = NULL;
	*end = request;
}

static u64 distance(const struct disk *disk, const struct disk_request *request)
{
	return request->sector > disk->head ? request->sector - disk->head :
					      disk->head - request->sector;
}

static struct disk_request **choose(struct disk *disk, u64 now_ns)
{
	struct disk_request **best = &disk->queue, **link;

	if (now_ns - disk->queue->arrival_ns >= LONGEST_WAIT_NS)
		return best;
	for (link = best; *link; link = &(*link)->next)
		if (distance(disk, *link) < distance(disk, *best))
			best = link;
	return best;
}

static u64 seek_ns(const struct disk *disk, u64 sectors)
{
	/* The fraction of the stroke has 24 bits after the point, and its root 16. */
	u64 root = int_sqrt64(div64_u64(sectors << 24, disk->sectors) << 8);

	return SETTLE_NS + (STROKE_NS * root >> 16);
}

static u64 rotation_ns(struct disk *disk)
{
	disk->random = disk->random * 6364136223846793005ULL + 1442695040888963407ULL;
	return (disk->random >> 32) * REVOLUTION_NS >> 32;
}

struct disk_request *disk_begin(struct disk *disk, u64 now_ns, u64 *done_ns)
{
	struct disk_request **link, *request;
	u64 ns;

	if (!disk->queue)
		return NULL;
	link = choose(disk, now_ns);
	request = *link;
	*link = request->next;

	ns = div_u64(512ULL * request->sectors * NSEC_PER_USEC, BYTES_PER_USEC);
	if (request->sector != disk->head)
		ns += seek_ns(disk, distance(disk, request)) + rotation_ns(disk);
	disk->head = request->sector + request->sectors;
	disk->busy_ns += ns;
	*done_ns = now_ns + ns;
	return request;
}
