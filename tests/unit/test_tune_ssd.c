// SPDX-License-Identifier: GPL-2.0-only
/* The identity of an SSD, from folders that are laid out as in sysfs. */
#include <ftw.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness.h"
#include "lib/device/ssd_identity.h"

static char *root;

static void make_folders_for(char *path)
{
	for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		mkdir(path, 0700);
		*slash = '/';
	}
}

static void put(const char *folder, const char *file, const char *value)
{
	char *path = text_of("%s/%s/%s", root, folder, file);
	FILE *out;

	make_folders_for(path);
	out = fopen(path, "w");
	EXPECT(out && fprintf(out, "%s\n", value) > 0 && !fclose(out));
	free(path);
}

static void stack(const char *upper, const char *name, const char *lower)
{
	char *path = text_of("%s/%s/slaves/%s", root, upper, name);
	char *target = text_of("%s/%s", root, lower);

	make_folders_for(path);
	EXPECT(!symlink(target, path));
	free(target);
	free(path);
}

static void put_namespace(const char *folder, const char *model, const char *serial)
{
	put(folder, "wwid", folder);
	put(folder, "device/subsysnqn", "nqn.2014-08.org.example:same");
	put(folder, "device/model", model);
	put(folder, "device/serial", serial);
}

static bool is_called(const char *folder, const char *expected)
{
	char *path = text_of("%s/%s", root, folder), *name = ssd_identity_at(path);
	bool right = name && expected ? !strcmp(name, expected) : name == expected;

	free(name);
	free(path);
	return right;
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *place)
{
	(void)status;
	(void)type;
	(void)place;
	return remove(path);
}

static void begin(void)
{
	root = text_of("%s/aclb-ssd.XXXXXX", getenv("TMPDIR") ?: "/tmp");
	if (!mkdtemp(root))
		die("cannot make %s", root);
}

static void end(void)
{
	EXPECT(!nftw(root, remove_one, 8, FTW_DEPTH | FTW_PHYS));
	free(root);
}

static void namespaces_and_partitions_have_their_drives_name(void)
{
	begin();
	put_namespace("nvme0n1", "Fast SSD  2TB      ", "  S123    ");
	put_namespace("nvme5n2", "Fast SSD 2TB", "S123");
	put_namespace("nvme1n1", "Fast SSD 2TB", "S124");
	put_namespace("nvme2n1", "Fast SSD 2TB", "        ");
	put("nvme0n1/nvme0n1p3", "partition", "3");

	EXPECT(is_called("nvme0n1", "Fast_SSD_2TB:S123"));
	EXPECT(is_called("nvme0n1/nvme0n1p3", "Fast_SSD_2TB:S123"));
	EXPECT(is_called("nvme5n2", "Fast_SSD_2TB:S123"));
	EXPECT(is_called("nvme1n1", "Fast_SSD_2TB:S124"));
	EXPECT(is_called("nvme2n1", "nqn.2014-08.org.example:same"));
	end();
}

static void a_stacked_device_is_named_if_it_is_on_one_drive(void)
{
	begin();
	put("sda", "device/wwid", "naa.5001");
	put("sdb", "device/wwid", "naa.5001");
	put("sdc", "device/wwid", "naa.5002");
	put("sdd", "device/model", "no name");
	stack("multipath", "a", "sda");
	stack("multipath", "b", "sdb");
	stack("volume", "a", "multipath");
	stack("mirror", "a", "sda");
	stack("mirror", "b", "sdc");
	stack("half-known", "a", "sda");
	stack("half-known", "b", "sdd");

	EXPECT(is_called("volume", "naa.5001"));
	EXPECT(is_called("mirror", NULL));
	EXPECT(is_called("half-known", NULL));
	EXPECT(is_called("sdd", NULL));
	EXPECT(is_called("gone", NULL));
	end();
}

static void odd_bytes_are_spelled_out(void)
{
	begin();
	put("sda", "device/wwid", "t10.\"a\"}\\\n`%\xff");
	EXPECT(is_called("sda", "t10.%22a%22%7D%5C_%60%25%FF"));
	end();
}

RUN_TESTS(TEST(namespaces_and_partitions_have_their_drives_name),
	  TEST(a_stacked_device_is_named_if_it_is_on_one_drive),
	  TEST(odd_bytes_are_spelled_out))
