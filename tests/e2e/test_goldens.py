"""What a golden holds, what its patterns forgive, and what a failure says."""
import json
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

from emu import CUT, PROGRAM, Case, barcode, counted, job, le16, qr, raster, run, strip
from test_compare import sender

KICK = job("1b 70 00 19 fa")
CENTRE, RIGHT, REVERSE, UPSIDE_DOWN = job("1b 61 01"), job("1b 61 02"), job("1d 42 01"), job("1b 7b 01")
CAPTIONED = job("1d 48 03 1d 77 02 1d 68 20")
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf"
ORDER = r"No \d+"


def page(*parts, direction=0):
    return job("1b 4c 1b 57", le16(0, 0, 384, 300), "1b 54", bytes([direction]), *parts, "0c")


def at(x, y):
    return job("1b 24", le16(x), "1d 24", le16(y))


class Verdicts(Case):
    def assert_verdicts(self, same, rows):
        """Each row is a pattern and two jobs, and is tried both ways round."""
        rows = [row for pattern, one, other in rows for row in ((pattern, one, other), (pattern, other, one))]
        for path in self.folder.iterdir():
            path.unlink()
        self.write("escpos-emu.ini", "".join(f'[{number:03}]\nignore-text = "{row[0]}"\n' for number, row in enumerate(rows) if row[0]))
        for column, flags in (1, ["--update"]), (2, []):
            for number, row in enumerate(rows):
                self.write(f"{number:03}.bin", row[column])
            output = run("test", self.folder, *flags).stdout.decode()
        verdicts = [line.split()[0] for line in output.splitlines()[:-1] if line[0] != " "]
        self.assertEqual(len(verdicts), len(rows), output)
        self.assertEqual([row for row, verdict in zip(rows, verdicts) if verdict != ("ok" if same else "FAIL")], [], output)

    def test_a_match_does_not_run_on_into_a_column_that_wrapped(self):
        self.assert_verdicts(False, [(r"#\d+", b"Coffee\t\t\t#12345\t12.50\n", b"Coffee\t\t\t#12399\t92.50\n")])
        self.assert_verdicts(True, [(r"#\d+", b"Coffee\t\t\t#12345\t12.50\n", b"Coffee\t\t\t#12399\t12.50\n")])

    def test_a_match_stays_in_a_row_that_was_filled_in_place_of_a_line_feed(self):
        def row(left, right, fill=" "):
            return (left + right.rjust(32 - len(left), fill)).encode()
        time, tea, more_tea = r"\d+:[0-9:]+", row("2 x Tea", "1.00"), row("12 x Tea", "1.00")
        rows = [(r"#\d+", row("Order", "#9"), row("Order", "#10")), (r"#\d+", row("", "#9"), row("", "#8")),
                (r"#\d+", row("Order", "#9", "."), row("Order", "#8", ".")), (time, row("Till 1", "09:05"), row("Till 1", "09:06")),
                ("by .*", row("Till 1", "by Bo"), row("Till 1", "by Anna")), (r"#\d+", b"Order\x1b$\x68\x01#9", b"Order\x1b$\x5c\x01#10")]
        for old, new in (tea + b"\n", more_tea + b"\n"), (b"2 x Tea\n", b"3 x Tea\n"), (b"250\n", b"350\n"), (tea * 2 + b"\n", more_tea + tea + b"\n"):
            self.assert_verdicts(False, [(pattern, one + old, other + new) for pattern, one, other in rows])
            self.assert_verdicts(True, [(pattern, one + old, other + old) for pattern, one, other in rows])
        self.assert_verdicts(False, [
            (time, b"Served at till number 4 at 09:05" + tea + b"\n", b"Served at till number 4 at 09:05" + more_tea + b"\n"),
            (r"\d{4}", row("Bun", "2.50") + more_tea + b"\n", row("Bun", "2.90") + more_tea + b"\n"),
            (time, row("Till", "2026:01:09:09:05:00") + b"12.50\n", row("Till", "2026:01:09:09:05:00") + b"13.50\n"),
        ])

    def test_a_value_that_is_too_long_for_its_padded_row(self):
        self.assert_verdicts(True, [(pattern, *(form(letter * 40).encode() + b"\n" for letter in "ab")) for pattern, form in [
            (r"@\w+", "Ref:   @{}".format), (r"@\w+", "  Ref @{0}{0}".format), (r"\w{40}", "Reference:     {} paid".format),
            (r"@\w+", "Ref:  @{} paid".format),
            (r"@\w+", lambda value: f"Ref:  @{value}".ljust(64) + "Bye"), (r"@\w+", lambda value: f"Ref @{value}".ljust(64) + "Bye"),
        ]])

    def test_what_a_match_accounts_for(self):
        self.assert_verdicts(True, [
            (ORDER, b"No 9        12.50\n", b"No 1234     12.50\n"),
            (ORDER, b"No 9 (web)   12.50\n", b"No 123 (web) 12.50\n"),
            (ORDER, b"No 9   12.50\n", b"No 123456789 12.50\n"),
            (ORDER, b"Sale      No 9\n", b"Sale No 1234567\n"),
            (ORDER, b"|No 9   |\n", b"|No 1234|\n"), (r"\d+", b"Till:  9 open\n", b"Till:123 open\n"),
            (ORDER, b"No 9\t12.50\n", b"No 1234567\t12.50\n"),
            (ORDER, b"No 9 x  No 1    5\n", b"No 99 x  No 123  5\n"),
            (ORDER, REVERSE + b"No 9".center(32) + b"\n", REVERSE + b"No 12".center(32) + b"\n"),
            (ORDER, job(b"No 9    ", REVERSE, b" PAID \n"), job(b"No 123  ", REVERSE, b" PAID \n")),
            (ORDER, CENTRE + b"No 9 and No 1   x\n", CENTRE + b"No 999 and No 12  x\n"),
            (ORDER, CENTRE + b" No 9 paid \n", CENTRE + b" No 10 paid \n"),
            (ORDER, RIGHT + b"Due No 9 now\n", RIGHT + b"Due No 123 now\n"),
            (ORDER, UPSIDE_DOWN + b"No 9 now " + strip(9) + b"\n", UPSIDE_DOWN + b"No 123 now " + strip(9) + b"\n"),
            (ORDER, job(CENTRE, b"No 9 paid\nBye\n", CUT), job(CENTRE, b"No " + b"1" * 70 + b" paid\nBye\n", CUT)),
            (ORDER, page(b"No 9 x\nBye\n", direction=3), page(b"No " + b"1" * 30 + b" x\nBye\n", direction=3)),
            (ORDER, page(at(0, 40), b"No 9", at(200, 40), b"5.00"), page(at(0, 40), b"No 1234", at(200, 40), b"5.00")),
            (ORDER, page(at(0, 200), qr(b"No 1"), at(0, 240), b"x"), page(at(0, 200), qr(b"No " + b"1" * 60), at(0, 240), b"x")),
            (ORDER, page(at(0, 40), b"No 1", strip(9)), page(at(0, 40), b"No 123", strip(9))),
            (ORDER, page(at(0, 40), raster(20, 2), at(0, 48), b"No 1"), page(at(0, 40), raster(20, 2), at(0, 48), b"No 234")),
            (r"^R\d+$", job(CAPTIONED, barcode(69, b"R1"), b"x\n"), job(CAPTIONED, barcode(69, b"R2345"), b"x\n")),
            (r"^\d+$", job(CAPTIONED, UPSIDE_DOWN, barcode(67, b"400638133393")), job(CAPTIONED, UPSIDE_DOWN, barcode(67, b"400638133407"))),
            (r"(?<=by )\w+", *(job("1c 26", UPSIDE_DOWN, f"by {name} x\n".encode("gbk")) for name in ("张三", "Anna"))),
            (r"^No \d+", b"-" * 32 + b"No 1\n", b"-" * 32 + b"No 22\n"),
            (r"\d+", b"\x1ba\1\x1d!\x111234\n", b"\x1ba\1\x1d!\x1199\n"),
        ])

    def test_the_same_paper_sent_another_way(self):
        self.assert_verdicts(True, [
            ("", b"a   \n\n", b"a\n\x1bJ\x1e"), ("", b"a\tb\n", b"a       b\n"), ("", raster(4, 20), raster(4, 10) * 2),
            (ORDER, b"x" * 32 + b"y\n", b"x" * 32 + b"\ny\n"), (ORDER, b"No 1   \n", b"No 22\n"),
        ])

    def test_what_no_match_accounts_for(self):
        self.assert_verdicts(False, [
            (ORDER, b"No 9        12.50\n", b"No 1234      12.50\n"),
            (ORDER, b"No 9  Tea    12.50\n", b"No 9   Tea   12.50\n"),
            (ORDER, b"No 99 1 2.50\n", b"No 999 12.50\n"),
            (ORDER, b"No 9 paid\n", b"No 8paid\n"), (ORDER, b"No 9 paid\n", b"No 12paid\n"), (ORDER, b"No 9\tx\n", b"No 1234567x\n"),
            (ORDER, b"Due No 9\n", b"DueNo 1234\n"), (ORDER, b"No 9 x\n", b"No 1234  x\n"),
            (ORDER, b"No 99....12.50\n", b"No 999...12.50\n"),
            (ORDER, b"No 9\t12.50\n", b"No 12\t\t12.50\n"),
            (ORDER, b"No 9\n", b" No 12\n"), (ORDER, CENTRE + b"No 9\n", RIGHT + b"No 12\n"),
            (ORDER, RIGHT + b"No 9  \n", RIGHT + b"No 8 \n"),
            (ORDER, b"No " + b"1" * 40 + b"\n", CENTRE + b"No " + b"2" * 42 + b"\n"),
            (ORDER, b"\tNo 1\x1b \xea;\n", b"\t\tNo 1\x1b \xea;\n"),
            (ORDER, b"No 1 abc\n", b"\x1dW\x48\0No 2 abc\n"),
            (ORDER, b"No 1\n", CENTRE + b"No " + b"2" * 42 + b"\n"),
            (ORDER, CENTRE + b"No " + b"1" * 40 + b" x \n", CENTRE + b"No " + b"2" * 40 + b" x\n"),
            (ORDER, b"No " + b"1" * 40 + b" 5.00\n", b"No 1 6.00\n"),
            (ORDER, b"No " + b"1" * 40 + b"\nx\n", b"No 1\n\nx\n"),
            (ORDER, b"No 9\n", b"\x1d!\x10No 1\n"), (ORDER, b"No 9\n", UPSIDE_DOWN + b"No 1\n"), (ORDER, b"No 9\n\n", b"\nNo 1\n"),
            (ORDER, b"No 9 paid\n", b"No 12 \x1bE\1paid\n"),
            (ORDER, REVERSE + b"No 9" + b" " * 20 + b"\n", REVERSE + b"No 12   \n"),
            (ORDER, REVERSE + b"No 9    x\n", job(REVERSE, b"No 12\x1dB\0   ", REVERSE, b"x\n")),
            (ORDER, page(at(60, 40), raster(2, 8), at(0, 40), b"No 1"), page(at(0, 40), b"No 12345")),
            (ORDER, page(b"No 1 x", direction=1), page(b"No 2 y", direction=1)),
            (ORDER, page(at(0, 200), qr(b"No 1")), page(at(0, 210), qr(b"No 2"))),
            (ORDER, qr(b"No 1"), counted(b"\x1d(k", b"1E3") + qr(b"No 2")),
            (ORDER, qr(b"No 1") + b"x\n", qr(b"No 2") + b"\nx\n"),
            (ORDER, job(CAPTIONED, barcode(73, b"{BNo 1"), b"5.00\n"), job(CAPTIONED, barcode(73, b"{BNo 2"), b"6.00\n")),
            (ORDER, job(CAPTIONED, barcode(73, b"{BNo 1")), job(CAPTIONED, "1d 66 01", barcode(73, b"{BNo 2"))),
            (ORDER, b"[[QRCode No 1]]\n", qr(b"No 1")),
            ("Name: .*", *(page("1b 57", le16(0, 0, 120, 90), b"Name: Bo Smith", "1b 57", le16(200, 9, 99, 90), price) for price in (b"5", b"6"))),
            ("Cashier: .*", b"Cashier: Bo".ljust(32) + b"TOTAL 5\n", b"Cashier: Al".ljust(32) + b"TOTAL 6\n"),
            ("", b"x\n\x1dV\0", b"x\n\x1dV\1"), ("", b"x\n" + KICK, b"x\n\x1bp\1\x19\xfa"), ("", b"x\n\x1dV\0\n", b"x\n\n\x1dV\0"),
            ("", b"x\n", b"x\n" + counted(b"\x1b(A", b"0311")), ("", KICK + b"x\n", b"x\n" + KICK),
        ])

    def test_what_a_scanner_notices_and_the_dots_or_a_match_would_hide(self):
        def aztec(percent):
            return job(*(counted(b"\x1d(k", part) for part in (b"5E" + bytes([percent]), b"5P0No 1", b"5Q0")))
        model_1, model_2 = counted(b"\x1d(k", b"1A1\0"), counted(b"\x1d(k", b"1A2\0")
        self.assert_verdicts(False, [
            ("", qr(b"No 1"), model_1 + qr(b"No 1")), (ORDER, qr(b"No 1"), model_1 + qr(b"No 22")), ("", aztec(23), aztec(11)),
            (r"\d+", barcode(73, b"{B12"), barcode(73, b"{B{113")), (r"\d+", barcode(73, b"{B12"), barcode(73, b"{B{313")),
            (r"\d+", barcode(67, b"4006381333931"), barcode(67, b"4006381334070")),
        ])
        self.assert_verdicts(True, [
            ("", qr(b"No 1"), model_1 + model_2 + qr(b"No 1")), (ORDER, model_1 + qr(b"No 1"), model_1 + qr(b"No 22")),
            (r"\d+", barcode(73, b"{B{112"), barcode(73, b"{C{1\x0d")), (r"\d+", barcode(67, b"4006381333931"), barcode(67, b"400638133407")),
        ])

    def test_patterns_of_python_and_javascript(self):
        self.assert_verdicts(True, [(pattern, f"<{one}>\n".encode("cp437"), f"<{other}>\n".encode("cp437")) for pattern, one, other in [
            (r"[\w-]+", "a-é", "b_1"), (r"[\w-.]+", "a.b", "c-d"), (r"(?:ab)+", "ab", "abab"), (r"(?<=<).*?(?=>)", "a", "b c"),
            (r"(?i)x+", "xX", "X"), (r"[^\]<>]+", "a", "b"), (r"[\[\]]+", "[", "]]"), (r"\u00e9+", "é", "éé"), (r"(?P<n>\d)(?P=n)", "11", "22"),
            (r"[a\-z]+", "a-z", "-"), (r"[\s\d]+", "1 2", "3"), (r"(\d)\1", "11", "22"),
        ]])

    def test_patterns_of_posix(self):
        self.assert_verdicts(True, [(pattern, f"<{one}>\n".encode(), f"<{other}>\n".encode()) for pattern, one, other in [
            (r"\<a[0-9]\>", "a1", "a2"), ("[[:digit:][:upper:]]+", "A1", "22B"), (r"[a-z\]+", r"a\b", "c"), (r"[\/0-9]+", r"1\2", "3/4"),
            (r"\d|\d\d:\d\d", "10:15", "7"), ("(Mon|Monday)|Fri", "Monday", "Fri"), ("x[0-9]{,2}", "x", "x12"), ("(ab){2}+", "abab", "abababab"),
            ("[0-9])", "1)", "2)"), ("[][.-.]]+", "]-", "-"), ("[:.0-9:]+", "1:2", "3.4"), ("(a+)+b|c+", "a" * 28 + "b", "c"),
        ]])

    def test_patterns_forgive_no_more_than_they_say(self):
        self.assert_verdicts(False, [
            (r"No .*? ", b"No 1 5.00 x\n", b"No 2 6.00 x\n"), (r"\<\d+", b"a1\n", b"a2\n"), (r"[a\-z]+", b"ab\n", b"ac\n"),
            (r"(?:1|1-\d)", b"1-2\n", b"1-3\n"), (r"\d*", b"a1\n", b"a\n"),
        ])

    def test_a_pattern_sees_the_control_characters_in_a_symbol(self):
        self.assert_verdicts(False, [
            ("Date: .*", qr(b"Date: 1 May\nTotal: 5.00"), qr(b"Date: 2 May\nTotal: 9.00")),
            ("Date: .*", qr(b"Date: 1 May\rTotal: 5.00"), qr(b"Date: 2 May\rTotal: 9.00")),
            (r"id=\S+", qr(b"id=1\t5.00"), qr(b"id=2\t9.00")), (r"\d+", qr(b"Jos\xe9"), qr(b"Jos\xe8")),
        ])
        self.assert_verdicts(True, [
            ("Date: .*", qr(b"Date: 1 May\nTotal: 5.00"), qr(b"Date: 12 June\nTotal: 5.00")),
            (r"\bR\d+", qr(b"Shop\r\nR1\r\n"), qr(b"Shop\r\nR22\r\n")), (r"Time\n\d+", qr(b"Time\n1"), qr(b"Time\n2")),
            (r"by \w+", qr(b"\xe9 by Jos\xe9 5"), qr(b"\xe9 by Al 5")), (r"\\x1d\d+", qr(b"a\x1d1"), qr(b"a\x1d2")),
        ])

    def test_the_caption_of_bars_in_an_ignored_rectangle(self):
        one, other, dearer = (self.write(f"{data}.bin", job("1d 48 02 1d 68 30 1d 77 02", barcode(73, b"{B" + data.encode())))
                              for data in ("R12-5", "R345-5", "R345-6"))
        flags = ["--ignore", "0,0,384,48", "--ignore-text", r"R\d+"]
        self.assert_exit(run("diff", one, other, *flags), 0)
        self.assert_exit(run("diff", one, dearer, *flags), 1)

    def test_an_escape_that_could_mean_two_things(self):
        sale = self.write("sale.bin", b"<12> O'Neil 5.00\n<13>\n")
        for pattern, count in (r"\<\d+\>", 1), (r"O\'\w+", 1), (r"\<Neil", 0), (r"[\<]\d+", 0), (r"<\d+>", 0), (r"\\?<\d+", 0):
            done = run("diff", sale, sale, "--ignore-text", pattern)
            self.assertEqual((done.returncode, done.stderr.count(b"could mean two things")), (0, count), pattern)

    def test_a_pattern_that_gives_up_is_trouble(self):
        sale = self.write("sale.bin", b"a" * 60 + b"!b\n")
        self.assert_exit(run("diff", sale, sale, "--ignore-text", "(?:a+)+b"), 2, "gave up matching")


class Files(Case):
    def record(self, data, *flags):
        self.write("sale.bin", data)
        self.assert_exit(run("test", self.folder, "--update", *flags), 0)
        return self.folder / "sale.json"

    def check(self, *flags):
        return run("test", self.folder, *flags)

    def names(self):
        return sorted(path.name for path in self.folder.iterdir())

    def test_the_json_receipt(self):
        data = job(CENTRE, b'a"\\\x82\n', qr(b"x\1"), raster(2, 3), KICK, CUT)
        stored = self.record(data).read_bytes()
        self.assertEqual(stored, run("-f", "json", stdin=data).stdout)
        receipt = json.loads(stored)
        self.assertEqual([receipt[key] for key in ("format", "version", "profile", "width", "height")], ["escpos-emu receipt", 1, "generic-58", 384, 96])
        self.assertEqual([line["text"] for line in receipt["lines"]], run("-f", "text", stdin=data).stdout.decode().splitlines())
        self.assertEqual([{key: line[key] for key in line if key != "text"} for line in receipt["lines"]], [
            {"kind": "text", "y": 0, "runs": [{"start": 14, "length": 4, "x": 168, "y": 0, "width": 48, "height": 24}]},
            {"kind": "symbol", "y": 30, "x": 160, "width": 63, "height": 63, "type": "QRCode", "data": "x\\x01", "settings": "module=3"},
            {"kind": "image", "y": 93, "x": 184, "width": 16, "height": 3},
            {"kind": "action", "y": 96, "action": "pulse", "pin": 2, "on_ms": 50, "off_ms": 500},
            {"kind": "action", "y": 96, "action": "cut", "mode": "partial"}])

    def test_a_formatter_may_rewrite_it(self):
        path = self.record(b"No 1\n")
        path.write_text(json.dumps({**json.loads(path.read_text()), "note": [1]}, indent="\t", sort_keys=True).replace("\n", "\r\n"), "utf-8-sig")
        self.write("sale.bin", b"No 22\n")
        self.assert_exit(self.check("--ignore-text", ORDER), 0)

    def test_a_bare_image_is_compared_as_before_until_it_is_updated(self):
        self.record(b"x\n" + KICK).unlink()
        self.write("sale.bin", b"x\n")
        self.assert_exit(self.check(), 0, "1 golden is a bare image; --update adds a JSON receipt, which makes the test stricter\n")
        self.assert_exit(self.check("--update"), 0, "updated sale")
        self.write("sale.bin", b"x\n" + KICK)
        self.assert_exit(self.check(), 1, "+ line 2: [[pulse]] (pin 2, on 50 ms, off 500 ms)")

    def test_an_image_and_a_json_receipt_that_do_not_belong_together(self):
        self.record(b"5.00\n")
        self.write("sale.png", run(stdin=b"6.00\n").stdout)
        for data in b"5.00\n", b"6.00\n":
            self.write("sale.bin", data)
            self.assert_exit(self.check(), 1, "is not the image that its JSON receipt describes")
        self.assert_exit(self.check("--update"), 0, "updated")
        self.assert_exit(self.check(), 0)

    def test_json_that_cannot_be_read(self):
        path = self.record(b"5.00\n")
        good = path.read_text()
        for text in "", good[:-9], "<<<<<<< HEAD\n" + good, good.replace('"length": 4', '"length": 5'), good.replace('"height": 24', '"height": -1'):
            path.write_text(text)
            self.assert_exit(self.check(), 2, "damaged")
        self.assert_exit(self.check("--update"), 0)
        newer = path.read_text().replace('"version": 1', '"version": 2').replace('"text",', '"hologram",')
        path.write_text(newer)
        for flags in [], ["--update"]:
            self.assert_exit(self.check(*flags), 2, "version 2 of the JSON receipt")
        self.assertEqual(path.read_text(), newer)

    def test_the_users_own_json_file_is_left_alone(self):
        own = self.write("sale.json", '{"total": 5}')
        self.record(b"x\n" + KICK)
        self.assertEqual((own.read_text(), self.names()), ('{"total": 5}', ["sale.bin", "sale.json", "sale.png", "sale.png.json"]))
        self.write("sale.bin", b"x\n")
        self.assert_exit(self.check(), 1, "[[pulse]]")

    def test_causes_outside_the_job(self):
        path = self.record(job(b"Total\n", qr(b"id", 4)))
        self.assert_exit(self.check("--font", FONT), 1, "drawn with other fonts")
        self.assert_exit(self.check("-p", "generic-80"), 1, "two printers: expected generic-58, got generic-80")
        self.write("sale.bin", job(b"Total\n", counted(b"\x1d(k", b"1E3"), qr(b"id", 4)))
        self.assert_exit(self.check(), 1, "+ line 2: [[QRCode id]] (module=4 level=3)\n        see")
        other = json.loads(self.record(self.folder.joinpath("sale.bin").read_bytes()).read_text())
        other["encoders"], other["lines"][1]["settings"] = "libqrencode 3.4", "module=4"
        path.write_text(json.dumps(other))
        self.write("sale.bin", job(b"Total\n", qr(b"id", 4)))
        self.assert_exit(self.check(), 1, "another encoder drew it: expected libqrencode 3.4")

    def test_other_fonts_are_named_beside_a_match_too(self):
        self.record(CENTRE + b"No 1 paid\n")
        self.write("sale.bin", CENTRE + b"No 22 paid\n")
        self.assert_exit(self.check("--ignore-text", ORDER, "--font", FONT), 1, "drawn with other fonts")

    def test_a_receipt_is_the_same_as_its_job_whatever_is_fed_after_the_cut(self):
        for profile in "generic-58", "tm-t20iii":
            sale = self.write("sale.bin", job(b"Sale\n", CUT, b"\n\r", KICK, b"\n"))
            for extension in "png", "json":
                self.assert_exit(run("-p", profile, "--split", sale, "-o", self.folder / f"{profile}-%d.{extension}"), 0)
                self.assert_exit(run("diff", "-p", profile, self.folder / f"{profile}-1.png", sale), 0)
                for data in job(b"Sale\n\n", CUT, KICK), job(b"Sale\n", CUT, KICK, b".\n"), job(b"Sale\n\n", KICK):
                    self.assert_exit(run("diff", "-p", profile, self.folder / f"{profile}-1.png", self.write("other.bin", data)), 1)
            self.assert_exit(run("-p", profile, "--split", sale, "-o", self.folder / "%d.txt"), 0)
            self.assert_exit(run("diff", "-p", profile, self.folder / "1.txt", sale), 0)
            whole = self.write("whole.png", run("-p", profile, sale).stdout)
            self.assert_exit(run("diff", "-p", profile, whole, sale), 0)

    def test_the_paper_style_draws_no_scrap_of_what_stays_on_the_roll(self):
        def styled(*parts):
            return run("--style", "paper", stdin=job(b"Sale\n", CUT, *parts)).stdout
        self.assertEqual(styled(b"\n\r"), styled())
        self.assertEqual(len({styled(), styled(b"\n", CUT), styled(b".\n")}), 3)

    def test_a_transcript(self):
        sale = self.write("sale.bin", job(b"[[ SALE ]]\n", CENTRE, b"No 1\n", qr(b"No 2 5.00"), CUT))
        for data, status in ("No 33 5.00", 0), ("No 2 6.00", 1):
            text = self.write("sale.txt", f"[[ SALE ]]\n No 1234\n[[QRCode {data}]]\n[[cut]]\n")
            self.assert_exit(run("diff", text, sale, "--ignore-text", ORDER), status)

    def test_a_golden_whose_job_is_gone(self):
        self.write("kept.bin", b"x\n")
        self.record(b"one\n")
        self.write("sale.bin", b"two\n")
        self.assert_exit(self.check(), 1)
        self.folder.joinpath("sale.bin").unlink()
        self.assert_exit(self.check(), 0, "orphan  sale.png has no job")
        self.assertEqual(self.names(), ["kept.bin", "kept.json", "kept.png", "sale.json", "sale.png"])

    def test_evidence_stays_in_an_out_folder_among_the_jobs(self):
        self.write("day/sale.bin", b"one\n")
        self.assert_exit(self.check("--update"), 0)
        self.write("day/sale.bin", b"two\n")
        for _ in range(2):
            self.assert_exit(self.check("--out", self.folder / "out"), 1)
            self.assertTrue(self.folder.joinpath("out/day/sale.diff.png").exists())

    def test_trouble_replaces_the_junit_report_of_an_earlier_run(self):
        report = self.folder / "results.xml"
        self.record(b"x\n", "--junit", report)
        self.write("escpos-emu.ini", "profil = generic-80\n")
        self.assert_exit(self.check("--junit", report), 2)
        self.assertIn("escpos-emu.ini:1", ElementTree.parse(report).find(".//error").get("message"))

    def test_epos_jobs_among_other_xml(self):
        document = '<epos-print xmlns="http://www.epson-pos.com/schemas/2011/03/epos-print"><text>5.00&#10;</text></epos-print>'
        for name in "web.xml", "sale.xml":
            self.write(name, document)
        self.record(b"x\n", "--junit", self.folder / "results.xml")
        self.assert_exit(self.check(), 0, "2 passed")
        self.write("web.xml", document.replace("5.00", "6.00"))
        self.assert_exit(self.check(), 1, "+ line 1: 6.00")
        self.write("web.xml", "")
        self.assert_exit(self.check(), 2, "ERROR   web")

    def test_an_allowed_warning(self):
        self.record(b"no line feed")
        sale = self.folder / "sale.bin"
        for command in ["test", self.folder], ["diff", sale, sale], ["run", *sender(b"no line feed")]:
            self.assert_exit(run(command[0], "--strict", *command[1:]), 1)
            self.assert_exit(run(command[0], "--strict", "--allow", "unprinted", *command[1:]), 0)
        self.write("escpos-emu.ini", "strict = yes\nallow = unprinted\n")
        self.assert_exit(self.check(), 0)

    def test_a_kick_near_a_cut_is_in_that_receipts_files(self):
        data = job(b"one\n", CUT, b"\n", KICK, b"two\n\x1bd\x08", KICK, b"\x1dV\0", KICK)
        for profile in "generic-58", "tm-t20iii":
            self.assert_exit(run("-p", profile, "--split", "-o", self.folder / "%d.txt", stdin=data), 0)
            self.assertEqual([self.folder.joinpath(name).read_text().split() for name in self.names()],
                             [["one", "[[cut]]", "[[pulse]]"], ["two", "[[pulse]]", "[[cut]]", "[[pulse]]"]])


def connections(*jobs):
    return [sys.executable, "-c", "import os, socket\n"
            f"for job in {jobs}:\n"
            "    with socket.create_connection((os.environ['ESCPOS_HOST'], os.environ['ESCPOS_PORT'])) as s: s.sendall(job)"]


class Run(Case):
    def expect(self, *flags_and_command):
        return run("run", "--expect", self.folder / "expected", *flags_and_command)

    def names(self):
        return sorted(path.name for path in self.folder.joinpath("expected").iterdir())

    def test_a_lost_kick_fails(self):
        sale = b"x\n" + CUT
        for number, (whole, without) in enumerate([([sale + KICK], [sale]), ([sale, KICK], [sale]), ([KICK, sale], [sale]), ([KICK], [b"\x1b@"])]):
            with self.subTest(whole):
                flags = ["run", "--expect", self.folder / str(number)]
                self.assert_exit(run(*flags, "--update", *connections(*whole)), 0)
                self.assert_exit(run(*flags, "--update", *connections(*whole)), 0, "1 matching")
                self.assert_exit(run(*flags, *connections(*without)), 1)

    def test_a_cut_that_is_sent_by_itself_belongs_to_the_receipt_before_it(self):
        for profile in "generic-58", "tm-t20iii":
            with self.subTest(profile):
                flags = ["run", "-p", profile, "--expect", self.folder / profile]
                self.assert_exit(run(*flags, "--update", *connections(b"x\n", KICK, CUT, KICK)), 0)
                lines = json.loads((self.folder / profile / "000001.json").read_text())["lines"]
                self.assertEqual([line["text"] for line in lines], ["x", "[[pulse]]", "[[cut]]", "[[pulse]]"])
                self.assert_exit(run(*flags, *connections(b"x\n", KICK, CUT, KICK)), 0)
                self.assert_exit(run(*flags, *connections(b"x\n", KICK, KICK)), 1, "cut")

    def test_a_blank_slip_is_a_difference(self):
        sale, slip = b"x\n" + CUT, b"\n\n" + CUT
        forms = [[sale, sale], [sale + slip, sale], [sale + slip * 2, sale], [sale + b"\n" + slip, sale], [sale + CUT, sale],
                 [sale, sale + slip], [slip, sale, sale]]
        for profile in "generic-58", "tm-t20iii":
            for recorded in forms[:2] + forms[-1:]:
                self.assert_exit(self.expect("-p", profile, "--update", *connections(*recorded)), 0)
                verdicts = [self.expect("-p", profile, *connections(*form)).returncode for form in forms]
                self.assertEqual(verdicts, [form != recorded for form in forms], (profile, recorded))

    def test_a_blank_slip_is_the_same_however_it_is_sent(self):
        sale, slip = b"x\n" + CUT, b"\n\n" + CUT
        self.assert_exit(self.expect("-p", "tm-t20iii", "--update", *connections(sale + slip)), 0)
        self.assert_exit(self.expect("-p", "tm-t20iii", *connections(sale, b"\n", slip[1:])), 0)
        self.assert_exit(self.expect("-p", "tm-t20iii", *connections(sale)), 1, "[[cut]] of a blank slip")
        self.assert_exit(run("diff", "-p", "tm-t20iii", self.folder / "expected/000001.png", self.write("sale.bin", sale + slip)), 0)

    def test_options_and_junit(self):
        self.write("expected/escpos-emu.ini", "profile = generic-80\n[000002]\nignore-text = No \\d+\n")
        self.assert_exit(self.expect("--update", *connections(b"No 1\n", b"No 2\n")), 0)
        self.assertEqual(json.loads(self.folder.joinpath("expected/000001.json").read_text())["width"], 576)
        report = self.folder / "results.xml"
        self.assert_exit(self.expect("--junit", report, *connections(b"No 3\n", b"No 44\n")), 1, "1 matching")
        cases = ElementTree.parse(report).getroot()[0]
        self.assertEqual([(case.get("name"), len(case)) for case in cases], [("000001", 1), ("000002", 0)])
        self.assertIn("- line 1: No 1\n+ line 1: No 3\n", cases[0][0].text)
        self.assert_exit(self.expect("--junit", report, "--", "sh", "-c", "exit 7"), 7)
        self.assertEqual(ElementTree.parse(report).find(".//error").get("message"), "the command failed with status 7")
        for text, words in ("[typo]\nignore-text = x\n", "no golden in this folder is called typo"), ("[000001]\nstrict = yes\n", "above the first section"):
            self.write("expected/escpos-emu.ini", text)
            self.assert_exit(self.expect(*connections(b"x\n")), 2, words)

    def test_update_keeps_the_goldens_if_nothing_is_printed_or_it_is_interrupted(self):
        self.assert_exit(self.expect("--update", *connections(b"1\n", b"2\n")), 0)
        names = self.names()
        for jobs in [], [KICK]:
            self.assert_exit(self.expect("--update", *connections(*jobs)), 2, "nothing was printed")
        stops_cleanly = sender(b"1\n" + CUT, "import signal, time; signal.signal(2, lambda *_: os._exit(0)); print(flush=True); time.sleep(60)")
        with subprocess.Popen([PROGRAM, "run", "--expect", self.folder / "expected", "--update", *stops_cleanly],
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(30), 128 + signal.SIGINT)
        self.assertEqual(self.names(), names)

    def test_a_pause_is_named(self):
        self.assert_exit(self.expect("--update", *sender(b"1\n2\n" + CUT)), 0)
        pause = "import urllib.request; urllib.request.urlopen(f\"http://{os.environ['ESCPOS_HTTP']}/api/receipts?after=0&wait=30\").read()"
        self.assert_exit(self.expect("--idle", "20", *sender(b"1\n", f"{pause}; s.sendall({b'2' + bytes([10]) + CUT})")), 1, "raise --idle")

    def test_a_pause_after_a_cut_changes_no_verdict(self):
        # A poll on a second connection is answered once the first has lost its turn.
        pause = "o = socket.create_connection(s.getpeername()); o.sendall(b'\\x1dr\\x01'); o.recv(1); o.close()"
        sale = job(KICK, b"No 1\n", CUT, b"\n")

        def at_once(second):
            return sender(sale + second)

        def after_pause(second):
            return ["--idle", "20", *sender(sale, f"{pause}; s.sendall({second})")]
        for number, (record, replay) in enumerate([(at_once, after_pause), (after_pause, at_once)]):
            flags = ["run", "-p", "tm-t20iii", "--expect", self.folder / str(number), "--ignore-text", ORDER]
            self.assert_exit(run(*flags, "--update", *record(sale)), 0)
            self.assert_exit(run(*flags, *replay(sale.replace(b"No 1", b"No 22"))), 0)
            for other in sale[len(KICK):], KICK + sale, b"\n" + sale, sale.replace(KICK, b"\x1bp\1\x19\xfa"), sale[len(KICK):] + KICK:
                self.assert_exit(run(*flags, *replay(other)), 1)

    def test_a_kick_that_moves_to_another_connection_is_a_difference(self):
        sale = b"x\n" + CUT
        self.assert_exit(self.expect("--update", *connections(sale + KICK, sale)), 0)
        self.assert_exit(self.expect(*connections(sale, KICK + sale)), 1)

    def test_closing_the_serial_port_moves_no_kick(self):
        sale, reset = job(b"x\n", CUT), b"\x1b@"
        for number, (jobs, texts) in enumerate([([reset + KICK + sale] * 2, ["pulse x cut"] * 2), ([KICK + sale] * 2, ["pulse x cut pulse", "x cut"]),
                                                ([reset + sale, reset + KICK] * 2, ["x cut pulse"] * 2), ([reset + sale + KICK] * 2, ["x cut pulse"] * 2)]):
            for writes in jobs, [b"".join(jobs)]:
                out = self.folder / f"{number}-{len(writes)}"
                till = f"import os, time\nfor job in {writes}:\n    with open(os.environ['ESCPOS_TTY'], 'wb') as port: port.write(job)\n    time.sleep(0.05)"
                self.assert_exit(run("run", "-p", "tm-t20iii", "--out", out, "--idle", "60000", "--", sys.executable, "-c", till), 0)
                self.assertEqual([" ".join(word.strip("[]") for word in path.read_text().split()) for path in sorted(out.glob("*.txt"))], texts, writes)
                self.assertEqual(b"".join(path.read_bytes() for path in sorted(out.glob("*.bin"))), b"".join(jobs))

    def test_two_runs_on_one_folder_keep_their_own_receipts_and_evidence(self):
        self.assert_exit(self.expect("--update", *sender(b"x\n")), 0)
        out = self.folder / "out"
        meet = f"import glob, time\ns.close()\nwhile len(glob.glob('{out}/00000?.png')) < 2: time.sleep(0.01)"
        with ThreadPoolExecutor(2) as pool:
            both = list(pool.map(lambda word: self.expect("--out", out, *sender(word + b"\n", meet)), [b"left", b"right"]))
        for done, word in zip(both, ["left", "right"]):
            self.assert_exit(done, 1, f"+ line 1: {word}")
        self.assertEqual(sorted(json.loads(path.read_text())["lines"][0]["text"] for path in out.glob("*.actual.json")), ["left", "right"])
