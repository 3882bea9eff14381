"""The outcomes that bench/mending.py counts, with answers of `fix` that are made up."""
import subprocess
import sys
from pathlib import Path

from emu import PROGRAM, Case

sys.path.append(str(Path(__file__).parents[2] / "bench"))
import mending  # noqa: E402

PROFILE = "tm-t88v"
MEANT = b"\x1b@\x1bE\1Tea 2.50\n\x1bE\0\x1dH\2\x1dkI\x06{B1234Thanks\n\x1bp\0\x19\xfa\x1dVB\0"
SLIPPED = MEANT.replace(b"\x1dkI", b"\x1bkI")


class Outcomes(Case):
    def outcome(self, output, status=0, slipped=SLIPPED):
        meant = mending.printout(PROGRAM, PROFILE, MEANT)
        return mending.judge(PROGRAM, PROFILE, meant, slipped, subprocess.CompletedProcess([], status, output, b""))

    def test_a_kicks_times_and_a_symbols_dots_may_differ(self):
        for old, new in (b"", b""), (b"\x19\xfa", b"\x32\x32"), (b"\x06{B1234", b"\x04{C\x0c\x22"), (b"\x1dkI", b"\x1dh\x20\x1dkI"):
            self.assertEqual(self.outcome(MEANT.replace(old, new)), "restored", new)

    def test_nothing_else_may(self):
        for old, new in ((b"2.50", b"2.60"), (b"\x1bE\1", b""), (b"1234", b"1235"), (b"\x1dH\2", b""), (b"\x1bp\0", b"\x1bp\1"),
                         (b"\x1bp\0\x19\xfa", b""), (b"\x1dVB\0", b""), (b"VB", b"VA"), (b"VB\0", b"VB\x40")):
            self.assertEqual(self.outcome(MEANT.replace(old, new)), "wrong", old)

    def test_a_job_that_is_left_alone_is_unnoticed_only_if_it_is_legal(self):
        legal = MEANT.replace(b"\x1bE\1", b"\x1bE\0")
        self.assertEqual(self.outcome(legal, slipped=legal), "unnoticed")
        self.assertEqual([self.outcome(SLIPPED, status) for status in (0, 1, 2, -11)], ["wrong", "declined", "wrong", "wrong"])

    def test_the_libraries_jobs_are_divided_into_commands_with_no_byte_lost(self):
        jobs = mending.correct_jobs(PROGRAM, 1, 6, [])
        self.assertEqual(len(jobs), 6)
        for job in jobs:
            commands = mending.commands_of(PROGRAM, job)
            self.assertEqual(b"".join(each.code + each.parameters + each.data for each in commands), job.data)
