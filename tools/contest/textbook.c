// SPDX-License-Identifier: GPL-2.0-only
/* It knows every block's reads and every SSD's speed exactly, and has no guard. */

#include "lib/util/cli.h"
#include "textbook.h"

struct entry {
	u32 reads;
	u32 block;
};

static int most_read_first(const void *a, const void *b)
{
	const struct entry *x = a, *y = b;

	return x->reads != y->reads ? (int)(y->reads - x->reads) : (int)(x->block - y->block);
}

/* Where a block with @reads would end soonest; it stays @here in a tie. */
static u32 least_loaded(const struct shelf *shelf, const u32 *load, u32 reads, u32 here)
{
	u32 best = here;

	for (u32 i = 0; i < shelf->spec.ssds; i++)
		if ((load[i] + reads) * shelf->drives[i].read_ns <
		    (load[best] + reads) * shelf->drives[best].read_ns)
			best = i;
	return best;
}

u32 textbook_plan(const struct shelf *shelf, const u64 *copies, const u32 *reads, u32 blocks,
		  u32 percent, struct aclb_move *moves)
{
	struct entry *order = allocate(blocks * sizeof(*order));
	u32 load[MAX_SSDS] = {}, count = 0, nr_moves = 0, dealt;

	for (u32 block = 0; block < blocks; block++)
		if (reads[block])
			order[count++] = (struct entry){ reads[block], block };
	qsort(order, count, sizeof(*order), most_read_first);

	dealt = DIV_ROUND_UP(count * percent, 100);
	for (u32 n = dealt; n < count; n++)
		load[__ffs64(copies[order[n].block])] += order[n].reads;
	for (u32 n = 0; n < dealt; n++) {
		u32 from = __ffs64(copies[order[n].block]);
		u32 to = least_loaded(shelf, load, order[n].reads, from);

		load[to] += order[n].reads;
		if (to != from)
			moves[nr_moves++] = (struct aclb_move){ order[n].block, from, to };
	}
	free(order);
	return nr_moves;
}
