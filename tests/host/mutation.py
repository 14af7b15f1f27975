# SPDX-License-Identifier: GPL-2.0-only
"""Break the module on purpose, and require that the tests say so.

One copy of the module holds all the mutants of a list, and a parameter chooses
among them. A mutant is caught if its test fails with the expected complaint, and
the same test passes with no mutant: that is its control run.
"""

import argparse
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple, Union

ROOT = Path(__file__).resolve().parents[2]
SOURCE = Path(os.environ.get("ACLB_SRC", ROOT)).resolve()
BUILD = Path(os.environ.get("ACLB_BUILD", ROOT / "build")).resolve()
VM_TIMEOUT_SECONDS = 7200

LEFT_OUT = "left out"
NEGATED = "negated"


class Mutant(NamedTuple):
    name: str
    file: str
    # An expression, or a statement without its semicolon. If that alone occurs more
    # than once, it stands in {braces} amid its context. Any white space matches any.
    text: str
    # (old, new) within that expression, NEGATED, or LEFT_OUT, which makes its value 0.
    change: Union[str, tuple[str, str]]
    test: str
    # A regular expression for the test's output, or for the console after a crash.
    complaint: str
    # For a test that goes on until it fails: a shorter one for the control run.
    control: str = ""


DECLARATION = "int aclb_mutated(int number);\n"
SWITCH = """
#include <linux/module.h>

static int mutant;
module_param(mutant, int, 0);

int aclb_mutated(int number)
{
    return number == mutant;
}
"""

# A kernel that is stuck or has reported a problem is given up, and the rest get a new VM.
GUEST = """
attempt() {
    local log=$ACLB_OUT/$1.log began=$SECONDS

    echo "options dm-aclb mutant=$2" >/run/modprobe.d/mutant.conf
    modprobe -a dm-aclb aclb-testdisk || exit
    echo "attempt $1" >/dev/kmsg
    bash -c "$3" >"$log" 2>&1
    echo $? $((SECONDS - began)) >"$ACLB_OUT/$1.status"
    if grep -q '^Bail out!' "$log" || ! tests/clean-up /nonexistent; then
        echo b >/proc/sysrq-trigger
    fi
    # A device whose first table was refused is not in sysfs, where clean-up looks.
    dmsetup remove_all
}
mkdir -p /run/modprobe.d
sysctl -qe kernel.softlockup_panic=1
"""


class Run(NamedTuple):
    name: str
    number: int
    test: str


class Outcome(NamedTuple):
    passed: bool
    duration: str
    output: str


def case(name, seconds=None):
    """The command for a case. A mutant that hangs it need not be given long."""
    return (f"ACLB_TIME_LIMIT={seconds} " if seconds else "") + f"tests/selftest {name}"


def locate(mutant, code):
    """Returns where the expression begins and ends."""
    parts = re.fullmatch(r"(.*)\{(.*)\}(.*)", mutant.text)
    parts = parts.groups() if parts else ("", mutant.text, "")
    pattern = "".join("(" + r"\s+".join(map(re.escape, part.split(" "))) + ")" for part in parts)
    matches = list(re.finditer(pattern, code))
    if len(matches) != 1:
        raise ValueError(f"{mutant.file} has '{mutant.text}' {len(matches)} times, not once")
    if isinstance(mutant.change, tuple) and parts[1].count(mutant.change[0]) != 1:
        raise ValueError(f"'{parts[1]}' does not have '{mutant.change[0]}' just once")
    return matches[0].span(2)


def switchable(mutant, number, expression):
    # On one line, so that the file's lines keep their numbers.
    changed = " ".join(expression.split())
    if mutant.change == LEFT_OUT:
        changed, expression = f"(typeof(({{ {changed}; }})))0", f"{{ {expression}; }}"
    elif mutant.change == NEGATED:
        changed = f"!({changed})"
    else:
        changed = changed.replace(*mutant.change)
    return f"(aclb_mutated({number}) ? ({changed}) : ({expression}))"


def mutate(mutants):
    """Returns the new text of each file that has mutants, or exits with all that is wrong."""
    files, sites, errors = {}, [], []
    for number, mutant in enumerate(mutants, 1):
        try:
            files[mutant.file] = (SOURCE / "dm-aclb" / mutant.file).read_text()
            sites.append((*locate(mutant, files[mutant.file]), number, mutant))
        except (OSError, ValueError) as error:
            errors.append(f"{mutant.name}: {error}")
        errors += [f"{mutant.name}: there is no case called '{name}'"
                   for name in re.findall(r"selftest (\S+)", mutant.test) if not case_file(name)]

    untouched = {file: len(code) for file, code in files.items()}
    for start, end, number, mutant in sorted(sites, reverse=True):
        if end > untouched[mutant.file]:
            errors.append(f"{mutant.name}: it overlaps another")
        code = files[mutant.file]
        files[mutant.file] = code[:start] + switchable(mutant, number, code[start:end]) + code[end:]
        untouched[mutant.file] = start
    if errors:
        sys.exit("\n".join(errors + [f"Make the list in {sys.argv[0]} follow the code."]))
    return {file: DECLARATION + "#line 1\n" + code for file, code in files.items()}


def case_file(name):
    return next(ROOT.glob(f"tests/cases/*/{name}.sh"), None)


def make_copy(mutated, copy):
    """Rewrites only what has changed since the last run, so that little is compiled again."""
    module = SOURCE / "dm-aclb"
    files = {path.relative_to(SOURCE): path.read_text()
             for path in [SOURCE / "Kbuild", module / "Kbuild", *module.rglob("*.[ch]")]}
    files.update({Path("dm-aclb", file): code for file, code in mutated.items()})
    files[Path("dm-aclb/target/mutant.c")] = DECLARATION + SWITCH

    for path in copy.glob("dm-aclb/**/*.[ch]"):
        if path.relative_to(copy) not in files:
            path.unlink()
    for file, code in files.items():
        path = copy / file
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists() or path.read_text() != code:
            path.write_text(code)
    for name in "VERSION", "userspace":
        (copy / name).unlink(missing_ok=True)
        (copy / name).symlink_to(SOURCE / name)


def fetch_programs(runs, environment):
    names = {name for run in runs for name in re.findall(r"selftest (\S+)", run.test)}
    programs = {program for name in names
                for program in re.findall(r" program:(\S+)", case_file(name).read_text())}
    subprocess.run([ROOT / "tools/vm/programs", *sorted(programs)], env=environment, check=True,
                   stdout=subprocess.DEVNULL)


def boot(runs, out, environment, cpus):
    """Returns the outcomes of the first runs: as many as one VM lasted for."""
    script = GUEST + "".join(f"attempt {i} {run.number} {shlex.quote(run.test)}\n"
                             for i, run in enumerate(runs))
    vm = subprocess.run([ROOT / "tools/vm/run", "--cpus", str(cpus), "--out", out,
                         "--timeout", str(VM_TIMEOUT_SECONDS), "--", "bash", "-c", script],
                        env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    outcomes = []
    while (log := out / f"{len(outcomes)}.log").exists():
        output = log.read_text(errors="replace")
        if log.with_suffix(".status").exists():
            status, seconds = log.with_suffix(".status").read_text().split()
            outcomes.append(Outcome(status == "0", f"in {seconds} s", output))
        else:
            console = (out / "console.log").read_text(errors="replace")
            output += console.rpartition(f"attempt {len(outcomes)}\n")[2]
            outcomes.append(Outcome(False, "as the VM stopped", output))
    if not outcomes:
        sys.exit(vm.stdout.decode(errors="replace") + "No test was run.")
    return outcomes


def perform(runs, mutated, build, cpus):
    """Yields each run with its outcome, whose output is also kept in build/logs/."""
    environment = dict(os.environ, ACLB_SRC=str(build / "source"), ACLB_BUILD=str(build))
    environment.pop("ACLB_NO_MODULE", None)
    make_copy(mutated, build / "source")
    fetch_programs(runs, environment)
    (build / "logs").mkdir(exist_ok=True)
    while runs:
        with tempfile.TemporaryDirectory(dir=build) as out:
            outcomes = boot(runs, Path(out), environment, cpus)
        for run, outcome in zip(runs, outcomes):
            (build / "logs" / f"{run.name}.log").write_text(outcome.output)
            yield run, outcome
        runs = runs[len(outcomes):]


def judge(mutant, outcome):
    """Returns whether all is as it should be, and the words for it. None is a control run."""
    if not mutant:
        return outcome.passed, "passes" if outcome.passed else "FAILS WITH NO MUTANT"
    if outcome.passed:
        return False, "NOT CAUGHT"
    if not re.search(mutant.complaint, outcome.output):
        return False, f"FAILS WITHOUT SAYING '{mutant.complaint}'"
    return True, "caught"


def main(mutants):
    names = [mutant.name for mutant in mutants]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true",
                        help="only see that the list still fits the source")
    parser.add_argument("--cpus", type=int, default=1, help="of the VM; default 1")
    parser.add_argument("names", nargs="*", metavar="NAME", help="default: all")
    arguments = parser.parse_args()
    for name in set(arguments.names) - set(names):
        parser.error(f"no mutant is called '{name}'")
    mutated = mutate(mutants)
    if arguments.check:
        return 0

    runs = [Run(mutant.name, number, mutant.test) for number, mutant in enumerate(mutants, 1)
            if mutant.name in (arguments.names or names)]
    controls = {}
    for run in runs:
        test = mutants[run.number - 1].control or run.test
        controls.setdefault(test, Run(f"control-of-{run.name}", 0, test))
    build = BUILD / "mutation"
    wrong = 0
    for run, outcome in perform([*controls.values(), *runs], mutated, build, arguments.cpus):
        right, verdict = judge(mutants[run.number - 1] if run.number else None, outcome)
        print(f"{run.name}: {verdict} {outcome.duration}", flush=True)
        wrong += not right
    if wrong:
        print(f"{wrong} went wrong; the tests' output is in {build / 'logs'}")
    return 1 if wrong else 0
