/* SPDX-License-Identifier: GPL-2.0-only */
/* A second process, which does nothing unless the daemon dies. */
#ifndef ACLB_TUNE_UNDO_PROCESS_H
#define ACLB_TUNE_UNDO_PROCESS_H

#include <sys/types.h>

/*
 * It will call @undo once this process is gone, and with it the @lock.  Appoint it
 * before starting a thread.  Returns its PID, or -1 after a complaint.
 */
pid_t undo_process_start(void (*undo)(const void *), const void *context, int lock);

/* There will be nothing for it to do. */
void undo_process_stop(pid_t undo_pid);

#endif /* ACLB_TUNE_UNDO_PROCESS_H */
