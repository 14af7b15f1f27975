// SPDX-License-Identifier: GPL-2.0-only
/*
 * One operation on a device, from the model's beginning to its end.
 */
#include <errno.h>
#include <linux/fs.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "content.h"
#include "disks.h"
#include "io.h"

void io_init(struct io *io)
{
	if (io->buffer)
		return;
	io->buffer = aligned_alloc(PAGE_SECTORS * SECTOR_BYTES,
				   (MAX_IO_SECTORS + PAGE_SECTORS) * SECTOR_BYTES);
	if (!io->buffer || syscall(SYS_io_setup, 1, &io->aio))
		fail("cannot prepare for I/O: %m");
}

/* Varies where in a page the data starts, and so how a bio is cut into segments. */
static void place_data(struct io *io, unsigned int first, unsigned int count)
{
	io->data = io->buffer + (first + count) % PAGE_SECTORS * SECTOR_BYTES;
}

/* These return 0 or an errno. */
static int transferred(ssize_t result, size_t bytes)
{
	if (result < 0)
		return errno;
	return (size_t)result == bytes ? 0 : EIO;
}

/* A synchronous RWF_DSYNC write is followed by a flush, which would hide a broken FUA. */
static int write_fua(struct io *io, __u64 offset, __u64 bytes)
{
	struct iocb request = {
		.aio_lio_opcode = IOCB_CMD_PWRITE,
		.aio_rw_flags = RWF_DSYNC,
		.aio_fildes = io->span->fd,
		.aio_buf = (uintptr_t)io->data,
		.aio_nbytes = bytes,
		.aio_offset = (__s64)offset,
	};
	struct iocb *requests[] = { &request };
	struct io_event event;

	if (syscall(SYS_io_submit, io->aio, 1, requests) != 1)
		return errno;
	while (syscall(SYS_io_getevents, io->aio, 1, 1, &event, NULL) != 1)
		if (errno != EINTR)
			return errno;
	return event.res < 0 ? (int)-event.res : transferred(event.res, bytes);
}

static int submit(struct io *io, enum op_kind kind, __u64 offset, __u64 bytes)
{
	__u64 range[] = { offset, bytes };

	switch (kind) {
	case OP_WRITE:
		return transferred(pwrite(io->span->fd, io->data, bytes, (off_t)offset), bytes);
	case OP_FUA:
		return write_fua(io, offset, bytes);
	case OP_ZERO:
		return ioctl(io->span->fd, BLKZEROOUT, range) ? errno : 0;
	case OP_DISCARD:
		return ioctl(io->span->fd, BLKDISCARD, range) ? errno : 0;
	default:
		return fdatasync(io->span->fd) ? errno : 0;
	}
}

bool io_change(struct io *io, enum op_kind kind, unsigned int first, unsigned int count)
{
	unsigned int number = model_begin(kind, io->span->first + first, count);
	int err;

	place_data(io, first, count);
	if (kind == OP_WRITE || kind == OP_FUA)
		for (unsigned int i = 0; i < count; i++)
			content_fill(io->data + i * SECTOR_BYTES, io->span->first + first + i,
				     number);
	err = submit(io, kind, first * SECTOR_BYTES, count * SECTOR_BYTES);
	if (!disks_powered())
		return false;
	if (err)
		fail("%s %u, of sectors %u+%u, failed: %s", op_names[kind], number,
		     io->span->first + first, count, strerror(err));
	model_end(number);
	return true;
}

bool io_flush(struct io *io)
{
	return io_change(io, OP_FLUSH, 0, io->span->sectors);
}

bool io_read(struct io *io, const char *source, unsigned int first, unsigned int count)
{
	size_t bytes = count * SECTOR_BYTES;
	int err;

	io->reading.source = source;
	io->reading.first = io->span->first + first;
	io->reading.count = count;
	place_data(io, first, count);
	/* A sector that the read skips must not pass for what the buffer last held. */
	for (unsigned int i = 0; i < count; i++)
		content_spoil(io->data + i * SECTOR_BYTES);

	model_begin_read(&io->reading);
	err = transferred(pread(io->span->fd, io->data, bytes, (off_t)(first * SECTOR_BYTES)),
			  bytes);
	if (!disks_powered())
		return false;
	if (err)
		fail("reading sectors %u+%u of the %s failed: %s", io->reading.first, count,
		     source, strerror(err));
	model_end_read(&io->reading, io->data);
	return true;
}
