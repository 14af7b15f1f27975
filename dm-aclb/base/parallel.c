// SPDX-License-Identifier: GPL-2.0-only
/* The queue is made for the occasion: the system's may be waiting for a suspended pool. */

#include <linux/sched/mm.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "base/parallel.h"

struct job {
	struct work_struct work;
	int (*run)(void *context, unsigned int nr);
	void *context;
	unsigned int nr;
	int result;
};

static void job_fn(struct work_struct *work)
{
	struct job *job = container_of(work, struct job, work);
	unsigned int noio = memalloc_noio_save();

	job->result = job->run(job->context, job->nr);
	memalloc_noio_restore(noio);
}

int aclb_in_parallel(u64 jobs, int (*run)(void *context, unsigned int nr), void *context)
{
	struct workqueue_struct *wq;
	struct job *all, *job;
	int r = 0;

	if (!jobs)
		return 0;
	all = kcalloc(hweight64(jobs), sizeof(*all), GFP_KERNEL);
	wq = all ? alloc_workqueue("aclb-load", WQ_MEM_RECLAIM | WQ_UNBOUND, 0) : NULL;
	if (!wq) {
		kfree(all);
		return -ENOMEM;
	}
	for (job = all; jobs; jobs &= jobs - 1, job++) {
		*job = (struct job){ .run = run, .context = context, .nr = __ffs64(jobs) };
		INIT_WORK(&job->work, job_fn);
		queue_work(wq, &job->work);
	}
	destroy_workqueue(wq);
	while (job-- > all)
		r = r ?: job->result;
	kfree(all);
	return r;
}
