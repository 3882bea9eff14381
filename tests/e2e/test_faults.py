"""Allocations and writes fail one at a time. Each run either says so, or is exactly right."""
import itertools
import os
import resource
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

from emu import BUILD, CAFE, CUT, ROOT, Case, barcode, counted, job, qr, raster, run

JOB = job("1b 26 03 41 41 01 ffffff", b"text\n", raster(2, 2), barcode(69, b"A"), qr(b"x"), "1c 71 01 0100 0100", b"\xff" * 8,
          counted(b"\x1d(L", "30 70 30 01 01 31 0100 0100 80"), counted(b"\x1d(L", "30 32"), "1b 4c 41 0c 1d 49 43 1b 01", CUT, b"two\n")
STEP = int(os.environ.get("ALLOCATION_STEP", "1"))


class Faults(Case):
    def attempt(self, name, arguments, environment=(), **options):
        """Returns how it ended, and all that it wrote."""
        folder = self.folder / name
        folder.mkdir()
        shutil.copy(ROOT / "tests/data/state-v1.json", folder / "state.json")
        done = subprocess.run([BUILD / "tests/escpos-emu-failing", *arguments], input=JOB, cwd=folder, capture_output=True, timeout=20,
                              env={**os.environ, **dict(environment)}, **options)
        return done, {"stdout": done.stdout, **{path.name: path.read_bytes() for path in folder.iterdir()}}

    def assert_sound(self, attempt, whole):
        (done, files), (whole_done, whole_files) = attempt, whole
        if done.returncode == 2:
            self.assertRegex(done.stderr.decode().splitlines()[-1], "^escpos-emu: .*(memory|too large)")
            self.assertEqual(set(files), {"stdout", "state.json"})
        else:
            self.assertEqual(done.returncode, whole_done.returncode, done.stderr.decode())
            self.assertEqual([name for name in {*files, *whole_files} if files.get(name) != whole_files.get(name)], [])

    def test_each_allocation(self):
        golden = self.write("golden.png", run(CAFE).stdout)
        sale = self.write("sale.bin", b"Total 5.00\n")
        for extension in "png", "json":
            run("-o", sale.with_suffix(f".{extension}"), sale)
        slip = self.write("slip.bin", job(b"Tea 2.80\n\n\n\n\n", "1d 6d"))
        recoded = self.write("recoded.bin", "Чай\n".encode("utf-16"))
        for index, arguments in enumerate([["-o", "out.png", "--log", "log", "--replies", "replies", "--state", "."],
                                           ["-p", "tm-t88v", "--split", "-o", "%d.txt"], ["trace"], ["profiles", "my-e5"],
                                           ["-p", "tm-t88v", "-o", "out.pdf"], ["diff", sale.with_suffix(".png"), sale],
                                           ["diff", golden, "-", "--ignore-text", "t.o", "-o", "diff.png"],
                                           ["check", "-p", "tm-t88v", slip], ["fix", "-o", "out.bin", recoded]]):
            whole = self.attempt(f"{index}", arguments)

            def fail_at(number):
                return self.attempt(f"{index}-{number}", arguments, {"FAIL_ALLOCATION": str(number)})
            with ThreadPoolExecutor(2) as pool:
                for first in itertools.count(1, 20):
                    numbers = range(first, first + 20, STEP)
                    attempts = list(pool.map(fail_at, numbers))
                    for number, attempt in zip(numbers, attempts):
                        with self.subTest(arguments=arguments[:2], number=number):
                            self.assert_sound(attempt, whole)
                    if b"an allocation fails here" not in attempts[-1][0].stderr:
                        break
            self.assertGreater(first, 20)

    def test_a_disk_that_fills_at_each_size(self):
        arguments = ["-o", "out.pbm", "--log", "log", "--state", "."]
        whole = self.attempt("whole", arguments)
        for size in [0, 1, 100, 4096, 50000, 100000]:
            attempt = self.attempt(str(size), arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
            self.assert_sound(attempt, whole)
            self.assertEqual(attempt[0].returncode, 2 if size < len(whole[1]["out.pbm"]) else 0)

    def test_a_long_roll_needs_no_temporary_folder(self):
        data = b"line\n" * 1000
        self.assertEqual(run(stdin=data, env={"TMPDIR": str(self.folder / "missing")}).stdout, run(stdin=data).stdout)


class FuzzFindings(Case):
    """Each of these once crashed, hung or tripped a sanitizer."""

    def test_jobs(self):
        for about, profile, data in [
            ("the printer is freed in page mode", "generic-58", job("1b 4c 41")),
        ]:
            with self.subTest(about):
                self.assert_exit(run("-p", profile, "-f", "text", stdin=data), 0)
