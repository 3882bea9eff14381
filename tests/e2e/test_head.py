"""`head` and `serve --wiring`, with their waveforms replayed through the model of a mechanism."""
import signal
import subprocess

from emu import BUILD, CAFE, PROGRAM, ROOT, Paper, job, raster, run
from live import LiveCase

WIRING = ROOT / "examples/wiring.ini"


def changes_in(vcd):
    """Lines of time and pins. A line's bit is its letter's place in the alphabet."""
    pins, lines = 0, []
    for stamp in vcd.split("$enddefinitions $end\n")[1].split("#")[1:]:
        time_ns, *values = stamp.split()
        for level, letter in values:
            bit = 1 << ord(letter) - ord("a")
            pins = pins | bit if level == "1" else pins & ~bit
        lines.append(f"{time_ns} {pins}\n")
    return "".join(lines)


class Head(LiveCase):
    def replay(self, preset="jx-2r-01", strobes=6):
        done = subprocess.run([BUILD / "tests/replay", preset, "7.2", str(strobes)], capture_output=True,
                              input=changes_in((self.folder / "out.vcd").read_text()).encode())
        self.assertEqual((done.returncode, done.stderr), (0, b""))
        return done.stdout

    def dry_run(self, wiring=WIRING):
        return ["--wiring", wiring, "--dry-run", "--vcd", self.folder / "out.vcd"]

    def changed(self, old, new):
        self.assertIn(old, WIRING.read_text())
        return self.write("wiring.ini", WIRING.read_text().replace(old, new))

    def test_the_waveform_burns_what_the_image_shows(self):
        self.assert_exit(run("head", *self.dry_run(), CAFE), 0, "GPIO writes")
        self.assertEqual(self.replay(), run(CAFE, "-f", "pbm").stdout)

    def test_a_job_cannot_push_the_heat_past_the_limit(self):
        wiring = self.write("ltp02.ini", self.changed("jx-2r-01", "ltp02").read_text().replace("22 23 24 25 26 27", "22"))
        data = job("1b 37 ff ff 00", raster(48, 8))
        for path, preset, strobes in (WIRING, "jx-2r-01", 6), (wiring, "ltp02", 1):
            self.assert_exit(run("head", *self.dry_run(path), stdin=data), 0)
            self.assertEqual(Paper(self.replay(preset, strobes)).boxes(), [(0, 0, 384, 8)])

    def test_the_model_notices_a_wrong_voltage(self):
        run("head", *self.dry_run(self.changed("volts = 7.2", "volts = 5")), CAFE)
        self.assertRaisesRegex(AssertionError, "too much energy", self.replay)

    def test_self_test_and_off(self):
        self.assert_exit(run("head", *self.dry_run(), "--self-test"), 0, "25.0 C")
        self.assertEqual(Paper(self.replay()).ink(), (0, 80, 384, 96))
        self.assert_exit(run("head", *self.dry_run(self.changed("volts = 7.2", "")), "--off"), 0)
        self.assertEqual(self.replay(), b"P4\n384 0\n")

    def test_unsafe_wiring_is_refused(self):
        for old, new, words in [("power = 18", "", "[gpio] power"), ("paper_out = 5", ";", "paper_out"), ("iio =", "; =", "no temperature sensor"),
                                ("volts = 7.2", "volts = 12", "4.2 to 9.5"), ("volts = 7.2", "volts = 7,2", "wiring.ini:"),
                                ("power = 18", "power = 22", "two jobs"), ("25 26 27", "25", "evenly"), ("latch =", "lach =", "unknown key")]:
            with self.subTest(words):
                self.assert_exit(run("head", *self.dry_run(self.changed(old, new)), CAFE), 2, words)
        self.assert_exit(run("head", *self.dry_run(), "-p", "generic-80", CAFE), 2, "576 dots")
        self.assertFalse((self.folder / "out.vcd").exists())

    def test_a_signal_leaves_whole_rows_and_all_off(self):
        data = self.write("job.bin", raster(48, 400, bytes(range(32, 232)) * 96))
        for number in signal.SIGINT, signal.SIGQUIT, signal.SIGUSR1:
            with subprocess.Popen([PROGRAM, "head", "--wiring", WIRING, "--dry-run", "--vcd", "-", data], cwd=self.folder,
                                  stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                                  preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
                start = process.stdout.read(200000)
                process.send_signal(number)
                self.write("out.vcd", start + process.stdout.read())
            rows = Paper(self.replay()).rows
            self.assertEqual((process.returncode, rows), (-number, Paper(run(data, "-f", "pbm").stdout).rows[:len(rows)]))
            self.assertTrue(0 < len(rows) < 400)

    def test_serve_burns_its_receipts(self):
        server, data = self.serve(*self.dry_run()), b"one\n" * 10
        self.assertEqual(server.print(data + job("1d 72 01")) + server.print(data), b"\0")
        self.assertEqual(server.stop(), 0)
        self.assertEqual(self.replay(), run("-f", "pbm", stdin=data * 2).stdout)
