/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_CMD_COMMANDS_H
#define ACLB_CMD_COMMANDS_H

#include "lib/util/cli.h"

extern const struct command add_command;
extern const struct command assemble_command;
extern const struct command attach_command;
extern const struct command boot_command;
extern const struct command check_command;
extern const struct command clean_command;
extern const struct command create_command;
extern const struct command destroy_command;
extern const struct command detach_command;
extern const struct command doctor_command;
extern const struct command get_command;
extern const struct command list_command;
extern const struct command metrics_command;
extern const struct command pin_command;
extern const struct command recover_command;
extern const struct command remove_command;
extern const struct command replace_command;
extern const struct command resize_command;
extern const struct command root_command;
extern const struct command scrub_command;
extern const struct command set_command;
extern const struct command status_command;
extern const struct command stop_command;
extern const struct command top_command;
extern const struct command udev_command;
extern const struct command unpin_command;
extern const struct command upgrade_command;
extern const struct command warm_command;

/* 'aclb detach' with no option. */
bool detach_named(const char *name);

#endif /* ACLB_CMD_COMMANDS_H */
