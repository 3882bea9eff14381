"""bench.py BUILD [PART...] prints the figures of docs/performance.md, and exits 1 if one misses its target."""
import json
import multiprocessing
import re
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, Sequence

import jobs

BUILD = Path(sys.argv[1]).resolve()
PROGRAM, PROBE = BUILD / "escpos-emu", BUILD / "bench/probe"
Command = Sequence[str | Path]
missed = []


def report(name: str, figure: float, target: float | None, detail: str) -> None:
    print(f"{name:<44}{figure:6.2f}  {f'at most {target}' if target else '':<14}{detail}", flush=True)
    if target and figure > target:
        missed.append(name)


def probe(*arguments: str | int | Path) -> list[list[int]]:
    return [list(map(int, line.split())) for line in subprocess.check_output([PROBE, *map(str, arguments)], text=True).splitlines()]


def tool(name: str) -> str:
    return shutil.which(name) or sys.exit(f"{name} is not installed")


def medians_ms(folder: Path, commands: list[Command], rounds: int, batch: int) -> list[float]:
    """The commands take turns, so that a busy moment falls on all of them."""
    times: list[list[int]] = [[] for _ in commands]
    for _ in range(rounds):
        for kept, command in zip(times, commands):
            kept += [time_ns for time_ns, _ in probe("run", batch, folder / "output", *command)]
    return [statistics.median(kept) / 1e6 for kept in times]


def save_with_pbm(folder: Path, data: bytes) -> tuple[Path, Path]:
    job, pbm = folder / "job.bin", folder / "job.pbm"
    job.write_bytes(data)
    subprocess.run([PROGRAM, "--strict", job, "-o", pbm], check=True)
    return job, pbm


def receipt(folder: Path) -> None:
    for name, data, target in ("14 cm", jobs.long_receipt(), 0.7), ("6 cm", jobs.receipt(), None):
        job, pbm = save_with_pbm(folder, data)
        ours, theirs = medians_ms(folder, [[PROGRAM, job], [tool("pnmtopng"), pbm]], 30, 10)
        report(f"{name} receipt to PNG / pnmtopng", ours / theirs, target, f"{ours:.2f} ms / {theirs:.2f} ms")


def rolls(folder: Path) -> None:
    text_pbm = save_with_pbm(folder, jobs.text_roll())[1].read_bytes()
    for name, data in ("text", jobs.text_roll()), ("raster", jobs.raster_roll(text_pbm)), ("Chinese", jobs.chinese_roll()), ("QR", jobs.qr_roll()):
        job, pbm = save_with_pbm(folder, data)
        png, plain, gzip = medians_ms(folder, [[PROGRAM, job], [PROGRAM, job, "-f", "pbm"], [tool("gzip"), "-1", "-c", pbm]], 5, 1)
        report(f"{name} roll to PNG / gzip -1", png / gzip, 1.2 if name == "text" else None, f"{png:.0f} ms / {gzip:.0f} ms")
        report(f"{name} roll to PBM / gzip -1", plain / gzip, 0.2 if name == "text" else None, f"{plain:.0f} ms / {gzip:.0f} ms")


def memory(folder: Path) -> None:
    whole, tenth = (max(peak for _, peak in probe("run", 3, folder / "output", PROGRAM, save_with_pbm(folder, jobs.text_roll(lines))[0]))
                    for lines in (jobs.ROLL_LINES, jobs.ROLL_LINES // 10))
    report("peak memory, roll / a tenth of it", whole / tenth, 1.25, f"{whole} kB / {tenth} kB")


@contextmanager
def running(command: Command) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def serving(out: Path) -> Iterator[tuple[int, int]]:
    with running([PROGRAM, "serve", "--quiet", "--tcp", "0", "--out", out]) as server:
        assert server.stdout
        yield server.pid, int(json.loads(server.stdout.readline())["tcp"].split(":")[1])


def print_receipts(port: int, count: int) -> None:
    """Flat out, and back once they are on disk."""
    data = jobs.receipt()
    with socket.create_connection(("127.0.0.1", port)) as printer:
        for _ in range(count):
            printer.sendall(data)
        printer.shutdown(socket.SHUT_WR)
        printer.recv(1)


def throughput(folder: Path) -> None:
    with serving(folder / "receipts") as (pid, port):
        def peak_kb_after(count: int) -> int:
            for _ in range(count // 100):
                print_receipts(port, 100)
            return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0])
        start = time.monotonic()
        early, late = peak_kb_after(2000), peak_kb_after(18000)
        rate = 20000 / (time.monotonic() - start)
    report("serve's peak memory, 20,000 receipts / 2,000", late / early, 1.25, f"{late} kB / {early} kB, at {rate:.0f} receipts a second")


def latency(folder: Path) -> None:
    socat = [tool("socat"), "-d", "-d", "TCP-LISTEN:0,bind=127.0.0.1,fork,nodelay", "PIPE"]
    with serving(folder / "flood") as (_, port), running(socat) as echo:
        assert echo.stdout
        echo_port = int(echo.stdout.readline().rsplit(":", 1)[1])
        flood = multiprocessing.Process(target=print_receipts, args=(port, 10 ** 9))
        flood.start()
        rounds = [[[row[0] for row in probe("ping", 1000, each)] for each in (port, echo_port)] for _ in range(8)]
        flood.terminate()
    ours, theirs = (statistics.quantiles([time_ns for pair in rounds for time_ns in pair[side]], n=100)[98] / 1000 for side in (0, 1))
    report("DLE EOT under load / socat echo, at p99", ours / theirs, 5, f"{ours:.0f} us / {theirs:.0f} us")


def amplifiers(folder: Path) -> None:
    """Whether a job is refused is not the point here: only what it costs."""
    costs = []
    for name, data in jobs.amplifiers().items():
        (folder / "job.bin").write_bytes(data)
        for flags in "--log log", "-f text", "--style paper", "--split -o parts/%d.png":
            (folder / "parts").mkdir(exist_ok=True)
            command = f"cd {folder}; {PROGRAM} {flags} job.bin 2>/dev/null; test $? -le 2"
            time_ns, peak_kb = probe("run", 1, folder / "output", tool("sh"), "-c", command)[0]
            costs.append((time_ns / 1e9, peak_kb / 1024, f"{name}, {flags}"))
    slowest, largest = max(costs), max(costs, key=lambda cost: cost[1])
    report("slowest 1 MB job, seconds", slowest[0], 5, slowest[2])
    report("largest 1 MB job, MB", largest[1], 64, largest[2])


for part in receipt, rolls, memory, throughput, latency, amplifiers:
    if part.__name__ in sys.argv[2:] or not sys.argv[2:]:
        with tempfile.TemporaryDirectory() as scratch:
            part(Path(scratch))
sys.exit(f"missed: {', '.join(missed)}" if missed else 0)
