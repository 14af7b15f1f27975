/* SPDX-License-Identifier: GPL-2.0-only */
/* A sparse device's data, in pages.  Zeroes take no memory.  The caller serialises. */
#ifndef MODEL_STORE_H
#define MODEL_STORE_H

#include <linux/blk-mq.h>
#include <linux/xarray.h>

/* Carry out a read, write or discard.  It may sleep, and run out of memory. */
int store_serve(struct xarray *pages, struct request *request);

void store_free(struct xarray *pages);

#endif /* MODEL_STORE_H */
