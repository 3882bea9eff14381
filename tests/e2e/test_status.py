"""Replies, events, stored data and the printer's clock."""
import json
import struct

from emu import CELL, CUT, ROOT, Case, Printed, counted, job, le16, raster, run

ALL_STATUS = job("100401 100402 100403 100404")


def graphics(*body):
    return counted(b"\x1d(L", b"0", *body)


def define(function, key):
    return graphics(bytes([function]), b"0", key, "01", le16(4, 2), b"1", "f0 f0")


class Status(Case):
    def test_conditions_show_in_the_status_bytes(self):
        for profile, condition, replies in [
            ("generic-58", "paper=ok", "16121212"), ("generic-58", "drawer=open", "12121212"),
            ("generic-58", "paper=near-end", "1612121e"), ("generic-58", "paper=out", "1e321272"),
            ("generic-58", "cover=open", "1e161212"), ("generic-58", "cutter=jammed", "1e521a12"),
            ("generic-58", "head=hot", "1e525212"), ("generic-58", "head=missing", "1e523212"),
            ("58lm", "drawer=open", "16121212"), ("sp-rmt", "paper=near-end", "12121212"), ("my-e3", "paper=ok", ""),
        ]:
            with self.subTest(profile=profile, condition=condition):
                self.assertEqual(Printed(ALL_STATUS, profile, "--set", condition).replies.hex(), replies)

    def test_queries(self):
        for profile, query, reply in [
            ("generic-58", job("1d 72 01 1d 72 32 1b 76 1b 75 00"), job("00 01 00 01")),
            ("generic-58", job("1d 61 ff 1b 70 00 01 01"), job("14000000 10000000")),
            ("generic-58", job("10 14 07 01"), job("14000000")),
            ("generic-58", job("10 14 02 01 08"), b";0\0"),
            ("generic-58", job("10 14 03 00 00 00 01 00"), b"7T@\0"),
            ("generic-58", counted(b"\x1c(e", "33 08"), job("39 41 40 00")),
            ("generic-58", counted(b"\x1d(H", b"00abcd"), b'7"abcd\0'),
            ("generic-58", job(CUT, CUT, "1d 67 30 00 3200", CUT, "1d 67 32 00 3200 1d 67 32 00 b200"), b"_1\0_3\0"),
            ("generic-58", job("1c 67 31 00 05000000 0200", b"hi", "1c 67 32 00 05000000 0200"), b"_hi\0"),
            ("generic-58", job(counted(b"\x1d(C", b"\0\1\0ABdata"), counted(b"\x1d(C", b"\0\2\0AB"), counted(b"\x1d(C", b"\0\5\0")),
             b"7p@data\0" + b"7q@AB\0"),
            ("generic-58", job(counted(b"\x1d(E", b"\1IN"), counted(b"\x1d(E", b"\5\3\6\0"), counted(b"\x1d(E", b"\6\3")), b"7 \0" + b"7'3\x1f6\0"),
            ("tm-t20iii", job("1d 49 01 1d 49 02 1d 49 42 1d 49 43 1d 49 23"), b"\x63\x02_EPSON\0_TM-T20III\0=#0\0"),
            ("sp-rmt", job("1d 49 31 1d 49 32"), job("20 01")),
            ("my-e3", job("1b 76 00 1d 61 04"), job("01 01")),
        ]:
            with self.subTest(query=query):
                self.assertEqual(Printed(query, profile).replies, reply)

    def test_offline_it_answers_at_once_and_prints_nothing(self):
        printed = Printed(job(b"text\n", "1d 72 01", bytes(100000), "10 04 04"), "generic-58", "--set", "paper=out")
        self.assertEqual((printed.replies, printed.paper.ink(), printed.warnings), (b"\x72", None, ["offline"]))

    def test_the_roll_runs_out(self):
        printed = Printed(raster(1, 200), "generic-58", "--set", "roll_mm=10")
        self.assertEqual((printed.paper.height, printed.warnings), (80, ["offline"]))

    def test_recovery_from_a_jam(self):
        for request, lines in ("01", ["held", "after"]), ("02", ["after"]):
            self.assertEqual(Printed(job(b"held\n", "10 05", request, b"after\n"), "generic-58", "--set", "cutter=jammed").lines(), lines)

    def test_events(self):
        events = Printed(job("0a 1b 70 01 19 32 1b 42 02 01 1d 56 31")).events
        self.assertEqual([{key: event[key] for key in event if key != "t_ms"} for event in events[:4]], [
            {"event": "pulse", "offset": 1, "pin": 5, "on_ms": 50, "off_ms": 100},
            {"event": "state", "offset": 1, "key": "drawer", "value": "open"},
            {"event": "beep", "offset": 6, "count": 2, "duration_ms": 50},
            {"event": "cut", "offset": 10, "y": 30, "mode": "partial"}])
        self.assertEqual((events[4]["event"], events[4]["rows"], events[4]["paper_mm"]), ("end", 30, 3.75))

    def test_clock(self):
        for about, data, arguments, duration_ms in [
            ("140 mm at 70 mm/s", job("1b 4a e0") * 5, ["my-e5"], 2000),
            ("five groups of 820 us", raster(48, 100), ["my-e5"], 410),
            ("twelve groups of 1620 us", job("1b 37 03 a0 02", raster(48, 100)), ["my-e5"], 1944),
            ("a pulse", job("1b 70 00 32 64"), ["generic-58"], 300),
            ("ten bits a byte", bytes(960), ["generic-58", "--baud", "9600"], 1000),
        ]:
            with self.subTest(about):
                self.assertAlmostEqual(Printed(data, *arguments).events[-1]["duration_ms"], duration_ms, delta=1)


class Memory(Case):
    def test_macro(self):
        printed = Printed(job("1d 3a", b"again\n", "1d 3a 1b 40 1d 5e 02 05 00"))
        self.assertEqual((printed.lines(), printed.warnings), (["again"] * 3, []))
        self.assertGreater(printed.events[-1]["duration_ms"], 1000)

    def test_serial_numbers(self):
        self.assertEqual(Printed(job("1d 43 30 03 01 1d 43 3b", b"8;9;1;2;8;", b"\x1dc\n" * 5)).lines(), ["008", "008", "009", "009", "008"])

    def test_saved_settings(self):
        self.assert_boxes(job("1d 21 11", counted(b"\x1d(M", "01 01"), "1b 40", counted(b"\x1d(M", "02 01"), CELL, "0a"), [(0, 0, 24, 48)])

    def test_keyed_graphics(self):
        for defines, lists, deletes, prints, identifier in (67, b"@KC", b"BA1", b"E", b"r"), (83, b"PKC", b"RA1", b"U", b"s"):
            printed = Printed(job(define(defines, b"A1"), define(defines, b"B2"), "1b 40", graphics(deletes), graphics(lists),
                                  graphics(prints, b"B2\2\1")))
            self.assertEqual((printed.paper.boxes(), printed.replies), ([(0, 0, 8, 2)], b"7" + identifier + b"@B2\0"))

    def test_capacity(self):
        self.assertEqual(Printed(job(define(67, b"A1"), graphics(b"0"), graphics(b"3"))).replies, b"70262144\0" + b"71262138\0")

    def test_bmp(self):
        bmp = b"BM" + struct.pack("<IIIIiiHH6I", 70, 0, 62, 40, 2, 2, 1, 1, *[0] * 6) + job("00000000 ffffff00 80000000 40000000")
        self.assert_boxes(job(b"\x1dD0S0A101", bmp, graphics(b"UA1\1\1")), [(0, 0, 1, 1), (1, 1, 1, 1)])

    def test_a_bottom_logo_prints_before_each_cut(self):
        lines = Printed(job(define(67, b"A1"), counted(b"\x1c(E", b"?\2A11"), b"x\n", CUT)).lines()
        self.assertEqual(lines, ["x", "[[image 4x2]]", "[[cut]]"])


class StateFolder(Case):
    def print_with_state(self, data, profile="generic-58"):
        return Printed(data, profile, "--state", self.folder / "state")

    def test_images_and_counters_survive(self):
        self.print_with_state(job("1c 71 01 0100 0100", b"\xff" * 8, CUT))
        printed = self.print_with_state(job("1c 70 01 00 1d 67 32 00 b200"))
        self.assertEqual((printed.paper.boxes(), printed.replies), ([(0, 0, 8, 8)], b"_1\0"))

    def test_logo(self):
        image = self.write("logo.pbm", "P1 3 2\n111\n100\n")
        for flags, profile, command in [([], "my-e3", job("1c 70 01 00")), (["--slot", "2"], "sp-rmt", job("1c 50 02")),
                                        (["--key", "A1"], "tm-t88v", graphics(b"EA1\1\1"))]:
            self.assert_exit(run("logo", "--state", self.folder / "state", *flags, image), 0, "3x2")
            self.assertEqual(self.print_with_state(command, profile).paper.boxes(), [(0, 0, 3, 1), (0, 1, 1, 1)])
        self.assertEqual(len(run("logo", "--state", self.folder / "state").stdout.splitlines()), 3)

    def test_format_version_1_opens_whole(self):
        """tests/data/state-v1.json is as release 1.0.0 wrote it. It never changes."""
        stored = (ROOT / "tests/data/state-v1.json").read_text()
        path = self.write("state/state.json", stored)
        printed = self.print_with_state(job(graphics(b"EA1\1\1"), counted(b"\x1d(C", b"\0\2\0AB")))
        self.assertEqual((printed.paper.boxes(), printed.replies), ([(0, 0, 4, 2)], b"7p@data\0"))
        self.assertEqual(json.loads(path.read_text())["items"], json.loads(stored)["items"])

    def test_a_damaged_folder_is_reported_and_left_alone(self):
        whole = (ROOT / "tests/data/state-v1.json").read_text()
        for damaged in whole[:100], "", whole.replace("f0f0", "f0f1"), whole.replace('"version":1', '"version":2'):
            path = self.write("state/state.json", damaged)
            self.assert_exit(run("--state", path.parent, stdin=b"x\n"), 2, "left untouched")
            self.assertEqual(path.read_text(), damaged)
