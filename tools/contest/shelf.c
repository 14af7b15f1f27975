// SPDX-License-Identifier: GPL-2.0-only
/*
 * An SSD's load is the work that arrives for its dies in a window, collection included,
 * over the work that they can do in it.  So it passes 100% while a queue builds up.
 *
 * Each host has a write point of its own, so that several hosts alone leave no garbage.
 */

#include "dice.h"
#include "lib/util/cli.h"
#include "shelf.h"

#define SPARE_PERCENT	28
#define READ_US		36
#define PROGRAM_US	185
#define ENDURANCE_GB	600000
#define SECONDS_A_DAY	86400

static u64 write_slot(struct shelf *shelf, struct drive *drive, u32 host)
{
	u32 slots = SSD_SLOTS / shelf->spec.hosts;
	u32 slot = shelf->spec.scattered ? dice_below(&shelf->dice, slots) :
					   drive->next_slot[host]++ % slots;

	return ssd_write(&drive->ssd, shelf->now_ns, (u64)(host * slots + slot) * BLOCK_SECTORS,
			 BLOCK_SECTORS, host);
}

/* Returns when the last write ends. */
static u64 write_over(struct shelf *shelf, struct drive *drive)
{
	u64 done_ns = 0;

	for (u32 n = 0; n < SSD_SLOTS; n++)
		done_ns = write_slot(shelf, drive, n % shelf->spec.hosts);
	return done_ns;
}

static void add_drive(struct shelf *shelf, u32 index, u32 dies)
{
	u32 slowness = shelf->spec.unlike_speeds && index % 2 ? 2 : 1;
	const struct ssd_spec spec = {
		.flash = { SSD_SLOTS * BLOCK_PAGES, SPARE_PERCENT, shelf->spec.hosts },
		.channels = dies / 2, .dies = dies,
		.read_us = READ_US * slowness, .program_us = PROGRAM_US * slowness,
	};
	struct drive *drive = &shelf->drives[index];
	u64 done_ns;

	drive->endurance_gb = ENDURANCE_GB / (shelf->spec.unlike_endurances && index % 2 ? 4 : 1);
	drive->memory = allocate(flash_memory_bytes(&spec.flash));
	ssd_init(&drive->ssd, &spec, drive->memory);
	ssd_precondition(&drive->ssd);

	/* The first pass uses up the spare space, and the second shows what a write takes. */
	shelf->now_ns = write_over(shelf, drive);
	done_ns = write_over(shelf, drive);
	drive->write_ns = (double)(done_ns - shelf->now_ns) / SSD_SLOTS;
	drive->read_ns = (double)spec.read_us * NSEC_PER_USEC * BLOCK_PAGES / dies;
	shelf->now_ns = done_ns;
}

struct shelf *shelf_create(const struct shelf_spec *spec, u32 dies, u64 seed)
{
	struct shelf *shelf = allocate(sizeof(*shelf));

	shelf->spec = *spec;
	shelf->dice = dice_roll(&seed);
	for (u32 i = 0; i < spec->ssds; i++)
		add_drive(shelf, i, dies);
	return shelf;
}

void shelf_destroy(struct shelf *shelf)
{
	for (u32 i = 0; i < shelf->spec.ssds; i++)
		free(shelf->drives[i].memory);
	free(shelf);
}

static u64 write_block(struct shelf *shelf, struct drive *drive, u32 host)
{
	const struct ssd_spec *spec = &drive->ssd.spec;
	u64 before = ssd_flash_bytes(&drive->ssd), done_ns = write_slot(shelf, drive, host);
	u64 programmed = (ssd_flash_bytes(&drive->ssd) - before) / FLASH_PAGE_BYTES;
	u64 work_us = programmed * spec->program_us + (programmed - BLOCK_PAGES) * spec->read_us;

	drive->work_ns += (double)work_us * NSEC_PER_USEC / spec->dies;
	return done_ns;
}

u64 shelf_submit(struct shelf *shelf, u32 ssd, u32 host, enum purpose purpose, u32 block)
{
	struct drive *drive = &shelf->drives[ssd];
	u64 done_ns;

	drive->requests[host]++;
	if (is_write(purpose)) {
		done_ns = write_block(shelf, drive, host);
	} else {
		done_ns = ssd_read(&drive->ssd, shelf->now_ns,
				   (u64)(block % SSD_SLOTS) * BLOCK_SECTORS, BLOCK_SECTORS);
		drive->work_ns += drive->read_ns;
	}
	if (purpose == USER_READ)
		drive->reading_ns += drive->read_ns;
	if (shelf->began_ns && (purpose == USER_READ || purpose == USER_WRITE))
		histogram_add(&shelf->latency_ns, (double)(done_ns - shelf->now_ns));
	return done_ns;
}

static double variance_of(const double *values, u32 count)
{
	double mean = 0, variance = 0;

	for (u32 i = 0; i < count; i++)
		mean += values[i] / count;
	for (u32 i = 0; i < count; i++)
		variance += (values[i] - mean) * (values[i] - mean) / count;
	return variance;
}

static void measure_window(struct shelf *shelf)
{
	double length_ns = (double)(shelf->now_ns - shelf->window_ns);
	double load[MAX_SSDS], reading[MAX_SSDS];
	u32 count = shelf->spec.ssds;

	for (u32 i = 0; i < count; i++) {
		load[i] = shelf->drives[i].work_ns / length_ns;
		reading[i] = shelf->drives[i].reading_ns / length_ns;
		histogram_add(&shelf->load, load[i]);
	}
	histogram_add(&shelf->load_variance, variance_of(load, count));
	histogram_add(&shelf->read_variance, variance_of(reading, count));
}

void shelf_mark(struct shelf *shelf)
{
	if (shelf->began_ns)
		measure_window(shelf);
	for (u32 i = 0; i < shelf->spec.ssds; i++) {
		struct drive *drive = &shelf->drives[i];

		drive->work_ns = 0;
		drive->reading_ns = 0;
		if (!shelf->began_ns)
			drive->flash_bytes = ssd_flash_bytes(&drive->ssd);
	}
	shelf->began_ns = shelf->began_ns ?: shelf->now_ns;
	shelf->window_ns = shelf->now_ns;
}

void shelf_report(const struct shelf *shelf, double *figures)
{
	double seconds = (double)(shelf->now_ns - shelf->began_ns) / NSEC_PER_SEC;
	double all_gb = 0, all_endurance_gb = 0, most_worn = 0;

	for (u32 i = 0; i < shelf->spec.ssds; i++) {
		const struct drive *drive = &shelf->drives[i];
		double gb = (double)(ssd_flash_bytes(&drive->ssd) - drive->flash_bytes) / 1e9;

		all_gb += gb;
		all_endurance_gb += drive->endurance_gb;
		most_worn = fmax(most_worn, gb / drive->endurance_gb);
	}
	figures[PEAK_LOAD] = 100 * histogram_quantile(&shelf->load, 990);
	figures[LOAD_SPREAD] = 100 * sqrt(histogram_median(&shelf->load_variance));
	figures[P99] = histogram_quantile(&shelf->latency_ns, 990) / NSEC_PER_MSEC;
	figures[THROUGHPUT] = (double)shelf->latency_ns.count / seconds;
	figures[LIFETIME] = seconds / most_worn / SECONDS_A_DAY;
	figures[LIFE_USED] = 100 * all_gb / all_endurance_gb / most_worn;
	figures[VARIANCE] = histogram_median(&shelf->read_variance);
}
