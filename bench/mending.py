"""mending.py PROGRAM [JOB...] puts seeded slips into correct jobs of real client libraries, and counts what `fix` makes of them.

restored   exit 0, and it prints as the original does: the same dots, transcript, cuts and pulses. A pulse's times may differ,
           and so may the dots of a symbol that holds the same data.
declined   exit 1
wrong      exit 0 with a changed job that prints otherwise, or with any job that `check` fails; or a crash, or no answer
unnoticed  the slipped job is legal: `check` passes it, and `fix` leaves it as it is

A slip after which the job still prints as the original does is not counted. Shares are of all that is counted, and then of
all but the unnoticed.
"""
import argparse
import importlib
import json
import os
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from random import Random

from client_jobs import Job, client_jobs
from slips import Command, Kind, slipped_jobs

GROUPS = "tuned", "first", "second", "third", "fourth"
OUTCOMES = "restored", "declined", "wrong", "unnoticed"
FILE_PROFILES = "generic-58", "generic-80"  # a JOB gets the first on which it passes
PATIENCE_S = 30


@dataclass(frozen=True)
class Printout:
    """What must be the same for a job to count as restored."""
    dots: bytes
    lines: list[tuple[object, ...]]


@dataclass(frozen=True)
class Trial:
    job: Job
    kind: str
    everywhere: bool
    outcome: str
    slipped: bytes
    answer: subprocess.CompletedProcess[bytes]


def run(program: str, profile: str, data: bytes, *words: str) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run([program, *words, "-p", profile], input=data, capture_output=True, timeout=PATIENCE_S)
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(words, -1, b"", b"no answer in %d s\n" % PATIENCE_S)


def passes(program: str, profile: str, data: bytes) -> bool:
    return run(program, profile, data, "check").returncode == 0


def printout(program: str, profile: str, data: bytes) -> Printout | None:
    """The rows of symbols and their captions are taken out of the paper, since their data stands for them."""
    described, drawn = (run(program, profile, data, "render", "-f", form) for form in ("json", "pbm"))
    if described.returncode or drawn.returncode:
        return None
    receipt = json.loads(described.stdout)
    left_out: set[int] = set()
    for line in receipt["lines"]:
        for box in [line] if line["kind"] == "symbol" else line["runs"] if line.get("caption") else []:
            left_out.update(range(box["y"], box["y"] + box["height"]))
    stride = (receipt["width"] + 7) // 8
    rows = drawn.stdout[-stride * receipt["height"]:]
    lines = [(line["text"].strip() if line.get("caption") else line["text"], line.get("mode"), line.get("pin"),
              line["y"] - sum(y < line["y"] for y in left_out) if line.get("action") == "cut" else None) for line in receipt["lines"]]
    return Printout(b"".join(rows[y * stride:(y + 1) * stride] for y in range(receipt["height"]) if y not in left_out), list(lines))


def commands_of(program: str, job: Job) -> list[Command]:
    entries = [json.loads(line) for line in run(program, job.profile, job.data, "trace", "--json").stdout.splitlines()]
    starts = {entry["offset"]: entry for entry in entries if entry["size"]}
    edges = [*sorted(starts), len(job.data)]
    return [Command(starts[start]["name"], starts[start]["meaning"], job.data[start:end]) for start, end in zip(edges, edges[1:])]


def judge(program: str, profile: str, meant: Printout | None, slipped: bytes, answer: subprocess.CompletedProcess[bytes]) -> str:
    if answer.returncode == 1:
        return "declined"
    if answer.returncode or not passes(program, profile, answer.stdout):
        return "wrong"
    if answer.stdout == slipped:
        return "unnoticed"
    return "restored" if printout(program, profile, answer.stdout) == meant else "wrong"


def try_job(program: str, job: Job, kinds: list[Kind], seed: int) -> list[Trial]:
    meant, commands = printout(program, job.profile, job.data), commands_of(program, job)
    trials = []
    for kind in kinds:
        for everywhere in False, True:
            candidates = slipped_jobs(kind, commands, everywhere, Random(f"{seed} {job.name} {kind.name} {everywhere}"))
            slipped = next((each for each in candidates if printout(program, job.profile, each) != meant), None)
            if slipped is not None:
                answer = run(program, job.profile, slipped, "fix")
                trials.append(Trial(job, kind.name, everywhere, judge(program, job.profile, meant, slipped, answer), slipped, answer))
    return trials


def try_correct_job(program: str, job: Job) -> Trial:
    answer = run(program, job.profile, job.data, "fix")
    return Trial(job, "correct", False, "failed" if answer.returncode else "kept" if answer.stdout == job.data else "changed", job.data, answer)


def correct_jobs(program: str, seed: int, count: int, files: list[Path]) -> list[Job]:
    jobs = [job for job in client_jobs(seed, 2 * count) if passes(program, job.profile, job.data)][:count]
    for path in files:
        data = path.read_bytes()
        jobs += [Job(path.stem, profile, data) for profile in FILE_PROFILES if passes(program, profile, data)][:1]
    return jobs


def save(trial: Trial, folder: Path) -> None:
    stem = f"{trial.outcome}.{trial.kind.replace(' ', '-')}.{'every' if trial.everywhere else 'once'}.{trial.job.name}.{trial.job.profile}"
    folder.mkdir(parents=True, exist_ok=True)
    for ending, data in ("bin", trial.slipped), ("meant.bin", trial.job.data), ("fixed.bin", trial.answer.stdout), ("txt", trial.answer.stderr):
        (folder / f"{stem}.{ending}").write_bytes(data)


def report(kinds: list[Kind], trials: list[Trial]) -> None:
    def row(name: str, *cells: object) -> None:
        print(f"{name:36}" + "".join(f"{cell:>11}" for cell in cells))

    def count(name: str, chosen: list[Trial]) -> Counter[str]:
        tally = Counter(trial.outcome for trial in chosen)
        row(name, len(chosen), *(tally[outcome] for outcome in OUTCOMES))
        return tally

    row("", "slips", *OUTCOMES)
    for kind in kinds:
        count(kind.name, [trial for trial in trials if trial.kind == kind.name])
    print()
    count("made once", [trial for trial in trials if not trial.everywhere])
    count("made at every use", [trial for trial in trials if trial.everywhere])
    total = count("total", trials)
    for name, outcomes in ("share of all", OUTCOMES), ("share of the noticed", OUTCOMES[:-1]):
        row(name, "", *(f"{total[outcome] / max(1, sum(total[each] for each in outcomes)):.1%}" for outcome in outcomes))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", metavar="PROGRAM")
    parser.add_argument("files", metavar="JOB", nargs="*", type=Path, help="more jobs, as raw bytes; those that fail `check` are left out")
    parser.add_argument("--group", action="append", choices=GROUPS, help="the kinds in bench/slips_GROUP.py; may be repeated (default: tuned)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=40, metavar="N", help="how many receipts the libraries encode (default: 40)")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="keep each job that was not restored, with what was meant and what `fix` said")
    options = parser.parse_intermixed_args()
    if run(options.program, FILE_PROFILES[0], b"", "fix").returncode > 1:
        parser.error(f"{options.program} has no command `fix`")
    kinds = [kind for group in dict.fromkeys(options.group or GROUPS[:1]) for kind in importlib.import_module(f"slips_{group}").KINDS]
    jobs = correct_jobs(options.program, options.seed, options.jobs, options.files)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        controls = list(pool.map(lambda job: try_correct_job(options.program, job), jobs))
        trials = [trial for some in pool.map(lambda job: try_job(options.program, job, kinds, options.seed), jobs) for trial in some]
    report(kinds, trials)
    tally = Counter(trial.outcome for trial in controls)
    print(f"\nOf {len(jobs)} correct jobs, `fix` changed {tally['changed']} and failed {tally['failed']}.")
    for trial in controls + trials if options.save else ():
        if trial.outcome not in ("restored", "kept"):
            save(trial, options.save)


if __name__ == "__main__":
    main()
