// SPDX-License-Identifier: GPL-2.0-only
/* The user-space stand-ins must give the answers that the kernel's own would. */
#include "harness.h"

static void crc32c_matches_the_standard(void)
{
	EXPECT_EQ(~aclb_crc32c(U32_MAX, "123456789", 9), 0xe3069283);
	EXPECT_EQ(~aclb_crc32c(aclb_crc32c(U32_MAX, "1234", 4), "56789", 5), 0xe3069283);
}

/* On a CPU with the instruction, nothing else would take the table through long data. */
static void crc32c_is_the_same_by_table(void)
{
	u8 data[600];

	EXPECT_EQ(~aclb_crc32c_by_table(U32_MAX, (const u8 *)"123456789", 9), 0xe3069283);
	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = test_random();
	for (size_t start = 0; start < 8; start++) {
		for (size_t bytes = 0; start + bytes <= sizeof(data); bytes++) {
			u32 seed = test_random();

			EXPECT_EQ(aclb_crc32c(seed, data + start, bytes),
				  aclb_crc32c_by_table(seed, data + start, bytes));
		}
	}
}

static void arithmetic_is_exact(void)
{
	unsigned int i;

	EXPECT_EQ(int_sqrt64(U64_MAX), U32_MAX);
	for (i = 0; i < 10000; i++) {
		u64 x = test_random() >> test_between(0, 63);
		u32 divisor = test_between(1, U32_MAX), mul = test_between(0, divisor);
		u64 root = int_sqrt64(x);

		EXPECT(root * root <= x && x - root * root <= 2 * root);
		EXPECT_EQ(mul_u64_u32_div(x, mul, divisor), (__uint128_t)x * mul / divisor);
	}
}

RUN_TESTS(TEST(crc32c_matches_the_standard),
	  TEST(crc32c_is_the_same_by_table),
	  TEST(arithmetic_is_exact))
