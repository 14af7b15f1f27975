// SPDX-License-Identifier: GPL-2.0-only
/* The cgroup on whose behalf a kernel thread does I/O. */

#include <linux/blk-cgroup.h>
#include <linux/memcontrol.h>

#include "stream/submitter.h"

/* Writeback is charged to the owner of the pages.  NULL if they have none. */
static struct cgroup *cgroup_of_page(struct page *page)
{
#ifdef CONFIG_MEMCG
	struct mem_cgroup *memcg = page_memcg_check(compound_head(page));

	if (memcg && memcg->css.cgroup->root == &cgrp_dfl_root) {
		struct cgroup_subsys_state *css;
		struct cgroup *cgroup;

		css = cgroup_get_e_css(memcg->css.cgroup, &io_cgrp_subsys);
		cgroup = css->cgroup;
		css_put(css);
		return cgroup;
	}
#endif
	return NULL;
}

struct cgroup *aclb_cgroup_of_kthread(struct bio *bio)
{
	struct cgroup_subsys_state *css;

	/* A thread such as a loop device's may have been lent a cgroup. */
	bio_associate_blkg(bio);
	css = bio_blkcg_css(bio) ?: blkcg_root_css;
	if (css != blkcg_root_css)
		return css->cgroup;
	return cgroup_of_page(bio_page(bio)) ?: css->cgroup;
}
