// SPDX-License-Identifier: GPL-2.0-only
/* The device models against the figures that real devices give. */
#include "../../tools/model/disk.h"
#include "../../tools/model/ssd.h"
#include "harness.h"

#define DISK_SECTORS	(1ULL << 22)
#define SSD_PAGES	65536

static u32 draw(u32 bound)
{
	static u64 state = 1;

	state ^= state << 13;
	state ^= state >> 7;
	state ^= state << 17;
	return (u32)(state % bound);
}

static u64 anywhere(u32 number)
{
	(void)number;
	return 8ULL * draw(DISK_SECTORS / 8);
}

static u64 in_sequence(u32 number)
{
	return 128ULL * number;
}

static u64 sorted(u32 number)
{
	return 1024ULL * number;
}

/* Requests a second, over 4,000 of them. */
static double disk_rate(u64 (*place)(u32 number), u32 sectors, u32 depth)
{
	struct disk disk = { .sectors = DISK_SECTORS };
	struct disk_request requests[32];
	u64 now_ns = 0;

	for (u32 i = 0; i < 4000 + depth; i++) {
		struct disk_request *request = i < depth ? &requests[i] :
							   disk_begin(&disk, now_ns, &now_ns);

		*request = (struct disk_request){ .sector = place(i), .sectors = sectors };
		disk_add(&disk, request, now_ns);
	}
	EXPECT_EQ(disk.busy_ns, now_ns);
	return 4000e9 / (double)now_ns;
}

static void a_disk_seeks(void)
{
	EXPECT_NEAR(disk_rate(anywhere, 8, 1), 80, 2);
	EXPECT_NEAR(disk_rate(in_sequence, 128, 1) * 65536, 150e6, 1e5);
	EXPECT(disk_rate(sorted, 8, 1) > 2 * disk_rate(anywhere, 8, 1));
	EXPECT(disk_rate(anywhere, 8, 32) > 1.5 * disk_rate(anywhere, 8, 1));
}

static void a_stream_keeps_the_head_for_a_second(void)
{
	struct disk disk = { .sectors = DISK_SECTORS };
	struct disk_request far = { .sector = DISK_SECTORS - 8, .sectors = 8 }, near;
	u64 now_ns = 0;

	disk_add(&disk, &far, 0);
	do {
		near = (struct disk_request){ .sector = disk.head, .sectors = 128 };
		disk_add(&disk, &near, now_ns);
	} while (disk_begin(&disk, now_ns, &now_ns) != &far);
	EXPECT_NEAR((double)now_ns, 1.015e9, 0.015e9);
}

static struct ssd *new_ssd(u32 spare_percent, u32 streams)
{
	struct ssd_spec spec = { { SSD_PAGES, spare_percent, streams }, 8, 16, 36, 185, 1000 };
	static struct ssd ssd;
	static void *memory;

	free(memory);
	memory = malloc(flash_memory_bytes(&spec.flash));
	ssd_init(&ssd, &spec, memory);
	return &ssd;
}

static void latency_grows_with_size_and_depth(void)
{
	struct ssd *ssd = new_ssd(7, 1);
	u64 done_ns = 0;

	EXPECT_EQ(ssd_read(ssd, 0, 0, 8), 41120);
	EXPECT_EQ(ssd_read(new_ssd(7, 1), 0, 0, 2048), 16 * 36000 + 5120);
	EXPECT_EQ(ssd_write(new_ssd(7, 1), 0, 0, 8, 0), 190120);
	EXPECT_EQ(ssd_flush(ssd, 5), 1000005);

	ssd = new_ssd(7, 1);
	for (u64 page = 0; page < 64; page++)
		done_ns = ssd_read(ssd, 0, 8 * page, 8);
	EXPECT_EQ(done_ns, 4 * 36000 + 5120);
}

static void reads_wait_behind_writes(void)
{
	struct ssd *ssd = new_ssd(7, 1);

	ssd_write(ssd, 0, 0, 128, 0);
	EXPECT_EQ(ssd_read(ssd, 0, 0, 8), 190120 + 41120);
}

/* Of three passes' worth of writes, after as many to settle. */
static double amplification(struct ssd *ssd, void (*write)(struct ssd *ssd, u32 number))
{
	u64 before = 0;

	ssd_write(ssd, 0, 0, 8 * SSD_PAGES, 0);
	for (u32 i = 0; i < 6 * SSD_PAGES; i++) {
		if (i == 3 * SSD_PAGES)
			before = ssd_flash_bytes(ssd);
		write(ssd, i);
	}
	return (double)(ssd_flash_bytes(ssd) - before) / (3.0 * SSD_PAGES * FLASH_PAGE_BYTES);
}

static void uniform(struct ssd *ssd, u32 number)
{
	(void)number;
	ssd_write(ssd, 0, 8ULL * draw(SSD_PAGES), 8, 0);
}

static void sequential(struct ssd *ssd, u32 number)
{
	ssd_write(ssd, 0, 8ULL * (number % SSD_PAGES), 8, 0);
}

static void half_discarded(struct ssd *ssd, u32 number)
{
	if (!number)
		ssd_discard(ssd, 0, 4ULL * SSD_PAGES, 4 * SSD_PAGES);
	ssd_write(ssd, 0, 8ULL * draw(SSD_PAGES / 2), 8, 0);
}

/* A short log takes three writes in four, and the last stream if there are two. */
static void log_and_table(struct ssd *ssd, u32 number)
{
	const u32 log_pages = SSD_PAGES / 16;

	if (number % 4)
		ssd_write(ssd, 0, 8ULL * ((number - number / 4) % log_pages), 8,
			  ssd->spec.flash.streams - 1);
	else
		ssd_write(ssd, 0, 8ULL * (log_pages + draw(SSD_PAGES - log_pages)), 8, 0);
}

static void garbage_collection_amplifies(void)
{
	EXPECT_NEAR(amplification(new_ssd(7, 1), uniform), 7.8, 0.4);
	EXPECT_NEAR(amplification(new_ssd(28, 1), uniform), 2.5, 0.1);
	EXPECT_NEAR(amplification(new_ssd(7, 1), sequential), 1, 0);
}

/* Of half an SSD's worth of random writes. */
static double early_amplification(struct ssd *ssd)
{
	for (u32 i = 0; i < SSD_PAGES / 2; i++)
		uniform(ssd, i);
	return (double)ssd_flash_bytes(ssd) / (SSD_PAGES / 2.0 * FLASH_PAGE_BYTES);
}

static void only_a_preconditioned_ssd_collects_at_once(void)
{
	struct ssd *ssd = new_ssd(7, 1);

	EXPECT_NEAR(early_amplification(ssd), 1, 0);
	ssd = new_ssd(7, 1);
	ssd_precondition(ssd);
	EXPECT_EQ(ssd_flash_bytes(ssd), 0);
	EXPECT(early_amplification(ssd) > 5);
}

static void discards_and_streams_lessen_that(void)
{
	double mixed = amplification(new_ssd(7, 1), log_and_table);

	EXPECT(amplification(new_ssd(7, 1), half_discarded) < 1.3);
	EXPECT(amplification(new_ssd(7, 2), log_and_table) < mixed);
}

RUN_TESTS(TEST(a_disk_seeks), TEST(a_stream_keeps_the_head_for_a_second),
	  TEST(latency_grows_with_size_and_depth), TEST(reads_wait_behind_writes),
	  TEST(garbage_collection_amplifies), TEST(discards_and_streams_lessen_that),
	  TEST(only_a_preconditioned_ssd_collects_at_once))
