# SPDX-License-Identifier: GPL-2.0-only
"""Usage: pages.py PAGE PLACE

Print the commands of the README or the manual's first page that tests/host/first-steps.sh runs
in PLACE. Each is a line, "step COMMAND WORD...", with the first word of each line of its sample.

Every block of a page is either commands or output. A command that could not be run is an error.
"""

import re
import shlex
import sys
from pathlib import Path
from typing import Iterator, NamedTuple

PROMPT = "# "
PLACES = {
    "checkout": r"make (demo|test)$",
    "source": r"make deb$",
    "system": r"apt install ",
    "guest": r"(aclb|curl|findmnt|lsblk|mount|systemctl|umount) ",
}
# What makes a piece of code in the prose a command, when an argument follows it.
PROGRAMS = (r"(sudo|aclb\S*|apt\S*|blk\w+|cat|curl|dkms|dmsetup|dnf|echo|findmnt|git|journalctl"
            r"|lsblk|make|mkdir|mkfs\S*|modprobe|u?mount|systemctl|update-\w+|wipefs) ")


class Step(NamedTuple):
    command: str
    sample: list[str]


def markdown_steps(text: str) -> Iterator[Step]:
    """Commands are in fences of "sh", and the output of the last one in a fence of "text"."""
    steps: list[Step] = []
    for index, part in enumerate(re.split(r"^ *```", text, flags=re.MULTILINE)):
        language, *lines = part.splitlines() or [""]
        if index % 2 == 0:
            if re.search(r"^( {4}|\t|~~~)", part, re.MULTILINE):
                raise ValueError("a block is not in a fence of backquotes")
        elif language == "sh":
            steps += [Step(re.sub(r" +#.*", "", line), []) for line in lines if line]
        elif language == "text" and steps:
            steps[-1].sample.extend(lines)
        else:
            raise ValueError(f"a block is neither commands nor their output: {lines[:1]}")
    return iter(steps)


def rst_steps(text: str) -> Iterator[Step]:
    """Each literal block is a session: commands after a prompt, and their output."""
    steps: list[Step] = []
    if "code::" in text or "code-block::" in text:
        raise ValueError("a block is a directive")
    for block in re.findall(r"::\n\n((?:[ \t].*\n|\n)+)", text):
        if not block.startswith(f"\t{PROMPT}"):
            raise ValueError(f"a block does not begin with a tab and a prompt: {block[:40]!r}")
        for line in block.splitlines():
            if line.startswith(f"\t{PROMPT}"):
                steps.append(Step(line.strip().removeprefix(PROMPT), []))
            else:
                steps[-1].sample.append(line)
    return iter(steps)


def place_of(command: str) -> str:
    for place, pattern in PLACES.items():
        if re.match(pattern, command):
            return place
    raise ValueError(f"no test runs '{command}'")


def steps_of(text: str, suffix: str) -> list[Step]:
    steps = list(markdown_steps(text) if suffix == ".md" else rst_steps(text))
    for step in steps:
        place_of(step.command)
    quote = "`" if suffix == ".md" else "``"
    for code in re.sub("```.*?```", "", text, flags=re.DOTALL).split(quote)[1::2]:
        words = " ".join(code.split()) + " "
        if re.match(PROGRAMS + r"\S", words) and not any(f"{step.command} ".startswith(words)
                                                         for step in steps):
            raise ValueError(f"no test runs '{code}', which is only in the prose")
    return steps


def main() -> None:
    page, place = Path(sys.argv[1]), sys.argv[2]
    for command, sample in steps_of(page.read_text(), page.suffix):
        if place_of(command) == place:
            words = [line.split()[0] for line in sample if line.strip()]
            print(shlex.join(["step", command, *words]))


if __name__ == "__main__":
    main()
