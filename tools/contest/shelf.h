/* SPDX-License-Identifier: GPL-2.0-only */
/* The SSDs that the hosts share, and what is measured on them.  A request is a whole block. */
#ifndef CONTEST_SHELF_H
#define CONTEST_SHELF_H

#include "../model/ssd.h"
#include "report/histogram.h"

#define MAX_SSDS	10
#define MAX_HOSTS	FLASH_MAX_STREAMS
#define BLOCK_PAGES	16
#define BLOCK_BYTES	(BLOCK_PAGES * FLASH_PAGE_BYTES)
#define BLOCK_SECTORS	(BLOCK_BYTES / 512)
#define SSD_SLOTS	1024

enum purpose { USER_READ, USER_WRITE, MOVE_READ, MOVE_WRITE };

enum figure {
	PEAK_LOAD, LOAD_SPREAD, P99, THROUGHPUT, LIFETIME, LIFE_USED, VARIANCE, MOVES, NR_FIGURES
};

struct shelf_spec {
	u32 ssds;
	u32 hosts;		/* each has an equal part of every SSD */
	bool lopsided;		/* but every other host uses only the first half of them */
	bool scattered;		/* slots are reused at random, which leaves garbage to collect */
	bool unlike_speeds;	/* every other SSD takes twice as long */
	bool unlike_endurances;	/* every other SSD has a quarter */
};

struct drive {
	struct ssd ssd;
	u32 endurance_gb;
	double read_ns;		/* of all its dies, for a block */
	u64 requests[MAX_HOSTS];	/* that each has made, ever */
	double write_ns;	/* likewise, with the collection that a write brings on average */

	/* Private. */
	void *memory;
	u32 next_slot[MAX_HOSTS];
	u64 flash_bytes;	/* when measuring began */
	double work_ns;		/* that has arrived in this window */
	double reading_ns;	/* of that, for the users' reads */
};

struct shelf {
	struct shelf_spec spec;
	u64 now_ns;		/* the caller moves it on */
	struct drive drives[MAX_SSDS];

	/* Private. */
	u64 dice;
	u64 began_ns;		/* 0 until measuring begins */
	u64 window_ns;		/* when this window began */
	struct histogram latency_ns, load, load_variance, read_variance;
};

/* The SSDs are used ones: full, and collecting as much garbage as they will go on to. */
struct shelf *shelf_create(const struct shelf_spec *spec, u32 dies, u64 seed);
void shelf_destroy(struct shelf *shelf);

static inline bool is_write(enum purpose purpose)
{
	return purpose == USER_WRITE || purpose == MOVE_WRITE;
}

/* Read @block, or write over one of @host's slots.  Returns when that will end. */
u64 shelf_submit(struct shelf *shelf, u32 ssd, u32 host, enum purpose purpose, u32 block);

/* Load is taken over windows.  The first call ends the warm-up, and each later one a window. */
void shelf_mark(struct shelf *shelf);

/* Sets all the figures but MOVES. */
void shelf_report(const struct shelf *shelf, double *figures);

#endif /* CONTEST_SHELF_H */
