"""Prints the table of docs/performance.md, and exits 1 if a figure misses its target."""
import argparse
import http.client
import json
import multiprocessing
import os
import random
import re
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Callable, Iterator, Sequence

import jobs

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("build", type=Path, help="the build folder")
parser.add_argument("parts", nargs="*", help="the names of the functions to run; all by default")
parser.add_argument("--bundle", type=Path, help="the program from `make dist`")
parser.add_argument("--deb", type=Path, help="the program from `make deb`")
ARGUMENTS = parser.parse_intermixed_args()
PROGRAM, PROBE = (ARGUMENTS.build.resolve() / name for name in ("escpos-emu", "bench/probe"))
RELEASED_TEXT_ROLL_PNG_BYTES = 6439358
# A stopwatch that has just started adds up to a millisecond to any command, even an empty one.
WARM_UP_RUNS = 10
FOLDER_RECEIPTS = 20000
Command = Sequence[str | Path]
missed = []


def report(name: str, figure: float, target: float | None, detail: str) -> None:
    print(f"| {name} | {figure:.2f} | {target or ''} | {detail} |", flush=True)
    if target and figure > target:
        missed.append(name)


def probe(*arguments: str | int | Path) -> list[list[int]]:
    return [list(map(int, line.split())) for line in subprocess.check_output([PROBE, *map(str, arguments)], text=True).splitlines()]


def tool(name: str) -> str:
    return shutil.which(name) or sys.exit(f"{name} is not installed")


def medians_ms(folder: Path, commands: list[Command], rounds: int, batch: int) -> list[float]:
    """The commands take turns, so that a busy moment falls on all of them."""
    skipped = WARM_UP_RUNS if batch > 1 else 0
    times: list[list[int]] = [[] for _ in commands]
    for _ in range(rounds):
        for kept, command in zip(times, commands):
            kept += [time_ns for time_ns, _ in probe("run", skipped + batch, folder / "output", *command)[skipped:]]
    return [statistics.median(kept) / 1e6 for kept in times]


def compare(folder: Path, rival: str, theirs: Command, ours: list[tuple[str, Command, float | None]], rounds: int, batch: int) -> None:
    """`ours` holds a name, a command and a target for each row."""
    rival_ms, *times_ms = medians_ms(folder, [theirs] + [command for _, command, _ in ours], rounds, batch)
    digits = 2 if rival_ms < 50 else 0
    for (name, _, target), time_ms in zip(ours, times_ms):
        report(f"{name} / `{rival}`", time_ms / rival_ms, target, f"{time_ms:.{digits}f} ms / {rival_ms:.{digits}f} ms")


def save_with_pbm(folder: Path, data: bytes, name: str = "job.bin") -> tuple[Path, Path]:
    job, pbm = folder / name, folder / "job.pbm"
    job.write_bytes(data)
    subprocess.run([PROGRAM, "--strict", job, "-o", pbm], check=True)
    return job, pbm


def receipt(folder: Path) -> None:
    def against_pnmtopng(ours: list[tuple[str, Command, float | None]]) -> None:
        compare(folder, "pnmtopng", [tool("pnmtopng"), folder / "job.pbm"], ours, 30, 10)
    job, pbm = save_with_pbm(folder, jobs.receipt())
    builds = [("", PROGRAM, 0.7), (", bundle", ARGUMENTS.bundle, 0.5), (", .deb", ARGUMENTS.deb, 0.9),
              (", `LAZY=`", PROGRAM.with_name("escpos-emu-eager"), None)]
    against_pnmtopng([(f"6 cm receipt to PNG{name}", [program, job], target) for name, program, target in builds if program])
    against_pnmtopng([("6 cm receipt in `paper` style", [PROGRAM, job, "--style", "paper"], None),
                      ("6 cm receipt to PDF", [PROGRAM, job, "-f", "pdf"], None),
                      ("6 cm receipt, `check -p all`", [PROGRAM, "check", "-p", "all", job], None)])
    for name, data, file in (("6 cm receipt as an ePOS image", jobs.epos_image(pbm.read_bytes()), "job.xml"),
                             ("14 cm receipt", jobs.long_receipt(), "job.bin")):
        against_pnmtopng([(f"{name} to PNG", [PROGRAM, save_with_pbm(folder, data, file)[0]], None)])


def rolls(folder: Path) -> None:
    def against_gzip(ours: list[tuple[str, Command, float | None]]) -> None:
        compare(folder, "gzip -1", [tool("gzip"), "-1", "-c", folder / "job.pbm"], ours, 5, 1)
    job, pbm = save_with_pbm(folder, jobs.text_roll())
    size = len(subprocess.check_output([PROGRAM, job]))
    report("Text roll's PNG size / version 1.0.0's", size / RELEASED_TEXT_ROLL_PNG_BYTES, 1, f"{size:,} bytes")
    against_gzip([("Text roll to PNG", [PROGRAM, job], 0.5),
                  ("Text roll to PBM", [PROGRAM, job, "-f", "pbm"], 0.2),
                  ("Text roll in `paper` style", [PROGRAM, job, "--style", "paper"], None),
                  ("Text roll to PDF", [PROGRAM, job, "-f", "pdf"], None)])
    for name, data in ("Raster", jobs.raster_roll(pbm.read_bytes())), ("Chinese", jobs.chinese_roll()), ("QR", jobs.qr_roll()):
        save_with_pbm(folder, data)
        against_gzip([(f"{name} roll to PNG", [PROGRAM, job], None), (f"{name} roll to PBM", [PROGRAM, job, "-f", "pbm"], None)])


def memory(folder: Path) -> None:
    whole, tenth = (max(peak for _, peak in probe("run", 3, folder / "output", PROGRAM, save_with_pbm(folder, jobs.text_roll(lines))[0]))
                    for lines in (jobs.ROLL_LINES, jobs.ROLL_LINES // 10))
    report("Peak memory, text roll / a tenth of it", whole / tenth, 1.25, f"{whole} kB / {tenth} kB")


@contextmanager
def running(command: Command) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def serving(out: Path, *flags: str) -> Iterator[tuple[int, dict[str, int]]]:
    """Gives its process and its ports."""
    with running([PROGRAM, "serve", "--quiet", "--tcp", "0", "--out", out, *flags]) as server:
        assert server.stdout
        yield server.pid, {name: int(address.split(":")[1]) for name, address in json.loads(server.stdout.readline()).items()}


def print_job(port: int, data: bytes, count: int = 1) -> None:
    """Flat out, and back once it is on disk."""
    with socket.create_connection(("127.0.0.1", port)) as printer:
        for _ in range(count):
            printer.sendall(data)
        printer.shutdown(socket.SHUT_WR)
        printer.recv(1)


def throughput(folder: Path) -> None:
    with serving(folder / "receipts") as (pid, ports):
        def peak_kb_after(count: int) -> int:
            for _ in range(count // 100):
                print_job(ports["tcp"], jobs.receipt(), 100)
            return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0])
        start = time.monotonic()
        early, late = peak_kb_after(2000), peak_kb_after(18000)
        rate = 20000 / (time.monotonic() - start)
    report("`serve`'s peak memory, 20,000 receipts / 2,000", late / early, 1.25, f"{late} kB / {early} kB, at {rate:.0f} receipts a second")


def latency(folder: Path) -> None:
    socat = [tool("socat"), "-d", "-d", "TCP-LISTEN:0,bind=127.0.0.1,fork,nodelay", "PIPE"]
    with serving(folder / "flood") as (_, ports), running(socat) as echo:
        assert echo.stdout
        echo_port = int(echo.stdout.readline().rsplit(":", 1)[1])
        flood = multiprocessing.Process(target=print_job, args=(ports["tcp"], jobs.receipt(), 10 ** 9))
        flood.start()
        rounds = [[[row[0] for row in probe("ping", 1000, each)] for each in (ports["tcp"], echo_port)] for _ in range(8)]
        flood.terminate()
    ours, theirs = (statistics.quantiles([time_ns for pair in rounds for time_ns in pair[side]], n=100)[98] / 1000 for side in (0, 1))
    report("`DLE EOT` under load / `socat` echo, at p99", ours / theirs, 5, f"{ours:.0f} µs / {theirs:.0f} µs")


def fill_folder(out: Path, seed: Path) -> None:
    """Makes it hold FOLDER_RECEIPTS, as links to the seed's first."""
    out.mkdir(exist_ok=True)
    for kind in "bin", "txt", "jsonl", "png":
        source = shutil.copy(seed / f"000001.{kind}", out / f".seed-{time.monotonic_ns()}")
        for number in range(1, FOLDER_RECEIPTS + 1):
            os.link(source, out / f"{number:06}.{kind}")
    os.sync()


def make_seed(folder: Path) -> Path:
    with serving(folder / "seed") as (_, ports):
        print_job(ports["tcp"], jobs.receipt())
    return folder / "seed"


def keeping(folder: Path) -> None:
    def cpu_ms(*flags: str) -> float:
        with serving(folder / "out", *flags) as (pid, ports):
            def spent_ns() -> int:
                return sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{pid}/task").glob("*/schedstat"))
            start_ns = spent_ns()
            for _ in range(1000):
                print_job(ports["tcp"], jobs.receipt())
            return (spent_ns() - start_ns) / 1e9
    fill_folder(folder / "out", make_seed(folder))
    plain, kept = cpu_ms(), cpu_ms("--keep", str(FOLDER_RECEIPTS))
    report("CPU a receipt, `--keep 20000` / without", kept / plain, 2, f"{kept:.2f} ms / {plain:.2f} ms")


def longest_wait_ms(port: int, action: Callable[[], object]) -> float:
    with subprocess.Popen([PROBE, "watch", str(port)], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as watcher:
        assert watcher.stdout
        watcher.stdout.readline()
        action()
        return int(watcher.communicate()[0]) / 1e6


def request_waits_ms(out: Path) -> dict[str, float]:
    """The longest that a status reply took during each job, and during each request."""
    with serving(out, "--http", "0", "--epos", "0") as (_, ports):
        def ask(method: str, path: str, body: bytes | None = None, way: str = "http") -> None:
            client = http.client.HTTPConnection("127.0.0.1", ports[way])
            client.request(method, path, body)
            response = client.getresponse()
            assert response.status < 300 and b'success="false"' not in response.read(), path
            client.close()
            print_job(ports["tcp"], b"\x1b@")  # which waits for an upload to print
        roll, epos, long = jobs.text_roll(), jobs.epos_text(), f"/api/receipts/{FOLDER_RECEIPTS + 1}"
        dots = random.Random(6).randbytes(48 * jobs.ROLL_ROWS).replace(b"\x10", b"\x18")
        raster, image = jobs.raster_roll(dots), jobs.epos_image(b"P4\n384 60000\n" + dots[:48 * 60000])
        actions: dict[str, Callable[[], object]] = {
            "text roll": partial(print_job, ports["tcp"], roll),
            "raster roll": partial(print_job, ports["tcp"], raster),
            "QR roll": partial(print_job, ports["tcp"], jobs.qr_roll()),
            "profiles": partial(ask, "GET", "/api/profiles"),
            "listing": partial(ask, "GET", "/api/receipts"),
            "search": partial(ask, "GET", "/api/receipts?q=nowhere"),
            **{kind: partial(ask, "GET", f"{long}.{kind}") for kind in ("png", "pdf", "svg", "json")},
            "inspection": partial(ask, "GET", f"{long}/inspection"),
            "comparison": partial(ask, "GET", f"{long}/inspection?profile=generic-80"),
            "print again": partial(ask, "POST", f"/api/print?receipt={FOLDER_RECEIPTS + 1}"),
            "upload": partial(ask, "POST", "/api/print", raster[:len(raster) // 10]),
            "pasted upload": partial(ask, "POST", "/api/print?input=auto", roll.hex(" ").encode()),
            "ePOS upload": partial(ask, "POST", "/api/print?input=epos", epos),
            "ePOS image": partial(ask, "POST", "/cgi-bin/epos/service.cgi", image, "epos"),
            "ePOS text": partial(ask, "POST", "/cgi-bin/epos/service.cgi", epos, "epos"),
            "`DELETE`": partial(ask, "DELETE", "/api/receipts")}
        return {name: longest_wait_ms(ports["tcp"], action) for name, action in actions.items()}


def requests(folder: Path) -> None:
    seed, rounds = make_seed(folder), []
    for number in range(3):
        fill_folder(folder / str(number), seed)
        rounds.append(request_waits_ms(folder / str(number)))
    # A busy moment only adds to a longest wait, so the least of the rounds is the truest.
    waits_ms = {name: min(each[name] for each in rounds) for name in rounds[0]}
    job_ms = max(waits_ms.pop(f"{name} roll") for name in ("text", "raster", "QR"))
    worst = max(waits_ms, key=lambda name: waits_ms[name])
    report("Longest wait for `DLE EOT`, during any request / during a job", waits_ms[worst] / job_ms, 2,
           f"{waits_ms[worst]:.1f} ms ({worst}) / {job_ms:.1f} ms")


def amplifiers(folder: Path) -> None:
    """Whether a job is refused is not the point here: only what it costs."""
    costs = []
    for name, data in jobs.amplifiers().items():
        (folder / "job.bin").write_bytes(data)
        for flags in "--log log", "-f text", "--style paper", "--split -o parts/%d.png":
            (folder / "parts").mkdir(exist_ok=True)
            command = f"cd {folder}; {PROGRAM} {flags} job.bin 2>/dev/null; test $? -le 2"
            time_ns, peak_kb = probe("run", 1, folder / "output", tool("sh"), "-c", command)[0]
            costs.append((time_ns / 1e9, peak_kb / 1024, f"{name}, `{flags}`"))
    slowest, largest = max(costs), max(costs, key=lambda cost: cost[1])
    report("Slowest 1 MB job, seconds", slowest[0], 5, slowest[2])
    report("Largest 1 MB job, MB", largest[1], 64, largest[2])


def fix_cost(folder: Path, data: bytes) -> tuple[float, float]:
    """Seconds and MB. It must mend or decline the job, unless `check` too refuses it for a limit."""
    (folder / "job.bin").write_bytes(data)
    command = f"cd {folder}; {PROGRAM} fix job.bin 2>errors; echo $? >status"
    time_ns, peak_kb = probe("run", 1, folder / "output", tool("sh"), "-c", command)[0]
    status = int((folder / "status").read_text())
    if status > 1 and status != subprocess.run([PROGRAM, "check", folder / "job.bin"], capture_output=True).returncode:
        sys.exit(f"`fix` exited {status}: {(folder / 'errors').read_text(errors='replace')[-300:]}")
    return time_ns / 1e9, peak_kb / 1024


def mending(folder: Path) -> None:
    wholes, quarters = jobs.jobs_to_mend(1000000), jobs.jobs_to_mend(250000)
    costs = [(*fix_cost(folder, data), name) for name, data in (jobs.amplifiers() | wholes).items()]
    slowest, largest = max(costs), max(costs, key=lambda cost: cost[1])
    report("`fix`, slowest 1 MB job, seconds", slowest[0], 5, slowest[2])
    report("`fix`, largest 1 MB job, MB", largest[1], 64, largest[2])
    growths = []
    # What a search costs depends on the bytes, so the larger job is the smaller one repeated.
    for name, quarter in quarters.items():
        rounds = [[fix_cost(folder, data)[0] * 1000 for data in (quarter * 4, quarter)] for _ in range(3)]
        whole_ms, quarter_ms = (min(pair[side] for pair in rounds) for side in (0, 1))
        growths.append((whole_ms / quarter_ms / 4, f"{whole_ms:.0f} ms / 4 × {quarter_ms:.0f} ms ({name})"))
    growth, detail = max(growths)
    report("`fix`, time a byte, 1 MB / 250 kB", growth, 1.5, detail)


def seen(folder: Path) -> None:
    job, _ = save_with_pbm(folder, jobs.receipt())
    papers = ("in another code page", "Juniper Caf\u0412"), ("with no explanation", "Nothing like this was sent")
    compare(folder, "check -p all", [PROGRAM, "check", "-p", "all", job],
            [(f"6 cm receipt, `check --seen`, {name}", [PROGRAM, "check", "--seen", text, job], 3) for name, text in papers], 10, 3)


print("| Measure | Figure | At most | Detail |\n|---|---|---|---|")
for part in receipt, rolls, memory, throughput, latency, keeping, requests, amplifiers, mending, seen:
    if part.__name__ in ARGUMENTS.parts or not ARGUMENTS.parts:
        with tempfile.TemporaryDirectory() as scratch:
            part(Path(scratch))
sys.exit(f"missed: {', '.join(missed)}" if missed else 0)
