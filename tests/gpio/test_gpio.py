"""The real program and real libgpiod on gpio-sim, judged from the kernel's own trace."""
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from emu import BUILD, ROOT, Paper, job, raster, run
from guest import WORK, boot, module

# Data, clock, latch, power, motor and strobes in examples/wiring.ini, in the order of the model's pins.
GPIOS = [10, 11, 17, 18, 12, 13, 19, 16, 22, 23, 24, 25, 26, 27]
JOB = job(raster(48, 6, bytes(range(32, 224)) + b"\xff" * 96), "1b 4a 50", raster(48, 2, bytes(range(96, 192))), "1b 4a 04")


class Gpio(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        wiring = (ROOT / "examples/wiring.ini").read_bytes().replace(b"/sys/bus/iio/devices/iio:device0", b"/tmp")
        files = {"init": ROOT / "tests/gpio/init", "gpiosim.ko": WORK / "module/gpiosim.ko", "configfs.ko": module("configfs"),
                 "escpos-emu-v1": WORK / "v1/escpos-emu", "escpos-emu-v2": WORK / "v2/escpos-emu",
                 "etc/passwd": b"nobody:x:65534:65534::/:/bin/sh\n", "job.bin": JOB, "wiring.ini": wiring}
        # With -icount the guest's clock counts instructions, so pulse widths do not depend on this machine.
        boot(cls.folder, files, "-icount", "shift=0,sleep=off")
        cls.wanted = Paper(run("-f", "pbm", stdin=JOB).stdout).rows

    def writes(self, name):
        """Each write sets every output, and the kernel logs them one by one."""
        trace, base = (self.folder / f"{name}.trace").read_text(), int((self.folder / "base").read_text())
        self.assertRegex(trace, r"entries-written: (\d+)/\1 ")
        events = re.findall(r"(\d+)\.(\d{6}): gpio_value: (\d+) set (\d)", trace)
        groups = [events[at:at + len(GPIOS)] for at in range(0, len(events), len(GPIOS))]
        return [(int(group[-1][0] + group[-1][1]) * 1000, sum(int(level) << GPIOS.index(int(line) - base) for _, _, line, level in group))
                for group in groups]

    def outcomes(self, scenario, status, words=""):
        """For each libgpiod, the paper that the model makes of the trace. It ends with all off."""
        for api in "v1", "v2":
            name = f"{api}-{scenario}"
            said = (self.folder / f"{name}.said").read_text()
            self.assertEqual(int((self.folder / f"{name}.status").read_text()), status, f"{name}: {said}")
            self.assertIn(words, said, name)
            done = subprocess.run([BUILD / "tests/replay", "jx-2r-01", "7.2", "6"], capture_output=True,
                                  input="".join(f"{time_ns} {pins}\n" for time_ns, pins in self.writes(name)).encode())
            self.assertEqual(done.stderr, b"", name)
            yield Paper(done.stdout).rows

    def test_the_paper_is_the_image(self):
        self.assertEqual(list(self.outcomes("print", 0)), [self.wanted] * 2)

    def test_paper_out_pauses_and_loses_no_row(self):
        self.assertEqual(list(self.outcomes("paper_out", 0, "the paper is out")), [self.wanted] * 2)

    def test_serve_reports_the_real_sensor_and_prints(self):
        self.assertEqual(list(self.outcomes("served", 0, " 72\n")), [self.wanted] * 2)

    def test_signals_and_crashes_switch_all_off(self):
        for rows in [*self.outcomes("terminated", 128 + 15), *self.outcomes("crashed", 128 + 11)]:
            self.assertTrue(0 < len(rows) < len(self.wanted))
            self.assertEqual(rows, self.wanted[:len(rows)])

    def assert_never_powered(self, scenario, status, words):
        self.assertEqual(list(self.outcomes(scenario, status, words)), [[], []])
        self.assertLessEqual({pins for _, pins in self.writes(f"v1-{scenario}") + self.writes(f"v2-{scenario}")}, {4})

    def test_refusals_and_off_never_power_the_head(self):
        for scenario, status, words in ("off", 0, ""), ("open_thermistor", 2, "implausible"), ("unprivileged", 2, "real-time priority"):
            self.assert_never_powered(scenario, status, words)

    def test_a_saturated_converter_is_refused_whatever_its_range(self):
        for scenario in "saturated", "saturated_10_bits", "saturated_16_bits":
            self.assert_never_powered(scenario, 2, "saturated")
        self.assertEqual(list(self.outcomes("cool", 0)), [self.wanted] * 2)

    def test_the_converters_offset_counts(self):
        self.assert_never_powered("hot_with_offset", 2, "head: 70.3 C")
        self.assertEqual(list(self.outcomes("warm_with_offset", 0)), [self.wanted] * 2)
