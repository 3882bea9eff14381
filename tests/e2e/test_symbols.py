"""Every symbol is read back by a scanner that shares no code with us."""
import re
import subprocess

from emu import Case, Paper, Printed, barcode, counted, job, qr

NARROW = job("1d 77 02 1d 68 28")


def function(*body):
    return counted(b"\x1d(k", *body)


def symbol(kind, data, *settings):
    return job(*(function(kind, setting) for setting in settings), function(kind, b"P0", data), function(kind, b"Q0"))


class Symbols(Case):
    def assert_scans(self, data, kind, text, profile="generic-80"):
        printed = Printed(data, profile)
        self.assertEqual(printed.warnings, [])
        self.assertIn((kind, text), printed.paper.scan())

    def test_barcodes(self):
        for form, data, kind, text in [
            (0, b"03600029145", "UPC-A", "036000291452"),
            (66, b"01200000345", "UPC-E", "01234505"),
            (66, b"123450", "UPC-E", "01234505"),
            (2, b"400638133393", "EAN-13", "4006381333931"),
            (68, b"9638507", "EAN-8", "96385074"),
            (4, b"AB-12 $", "Code39", "AB-12 $"),
            (70, b"12345678", "ITF", "12345678"),
            (71, b"A40156B", "Codabar", "A40156B"),
            (72, b"Code 93", "Code93", "Code 93"),
            (73, b"{AAB{Sc{C\x0c\x22{B{{x", "Code128", "ABc1234{x"),
            (74, b"(01)0950110153000*", "CODE-128", "0109501101530003"),
            (75, b"0950110153000", "DataBar", "0109501101530003"),
            (76, b"0950110153000", "DataBar", "0109501101530003"),
            (78, b"(01)09501101530003(10)AB", "DataBar-Exp", "010950110153000310AB"),
            (79, b"auto 123456", "Code128", "auto 123456"),
        ]:
            with self.subTest(form=form, data=data):
                self.assert_scans(NARROW + barcode(form, data), kind, text)

    def test_every_code_128_value(self):
        for first in range(0, 100, 20):
            pairs = range(first, first + 20)
            self.assert_scans(NARROW + barcode(73, b"{C" + bytes(pairs)), "Code128", "".join(f"{pair:02}" for pair in pairs))

    def test_bar_widths_follow_the_printers_table(self):
        for module, wide in (2, 5), (3, 8), (4, 10), (5, 13), (6, 16):
            # Three Code 39 characters of 3 wide and 6 narrow elements, and two gaps.
            ink = Printed(job("1d 77", bytes([module]), barcode(69, b"K"))).paper.ink()
            self.assertEqual(ink, (0, 0, 9 * wide + 20 * module, 162))

    def test_the_tallest_bars(self):
        for profile, setting, height in ("generic-58", "ff", 255), ("basic-58", "10", 384):
            self.assertEqual(Printed(job("1d 68", setting, barcode(69, b"K")), profile).paper.ink()[3], height)

    def test_captions(self):
        printed = Printed(job("1d 48 03", barcode(67, b"400638133393")))
        self.assertEqual([line.strip() for line in printed.lines()], ["4006381333931", "[[EAN-13 4006381333931]]", "4006381333931"])
        self.assertEqual(printed.paper.height, 24 + 162 + 24)

    def test_two_dimensional_symbols(self):
        for kind, data in [
            ("QRCode", qr(b"TICKET-42")),
            ("PDF417", symbol(b"0", b"TICKET-42")),
            ("PDF417", symbol(b"0", b"TICKET-42", b"A\3", b"E04", b"C\2")),
            ("Aztec", symbol(b"5", b"TICKET-42")),
            ("Aztec", symbol(b"5", b"TICKET-42", b"B\1\0")),
            ("DataMatrix", symbol(b"6", b"TICKET-42")),
            ("DataMatrix", symbol(b"6", b"TICKET-42", b"B\1\x08\0")),
            ("MicroQRCode", symbol(b"1", b"TICKET-42", b"A3\0")),
            ("MaxiCode", symbol(b"2", b"TICKET-42", b"A4")),
        ]:
            with self.subTest(kind=kind, data=data):
                self.assert_scans(data, kind, "TICKET-42")

    def test_stacked_databar(self):
        for kind in b"H", b"I":
            self.assert_scans(symbol(b"3", kind + b"0950110153000"), "DataBar", "0109501101530003")

    def test_composite_has_its_linear_part_and_rows_above_it(self):
        data = job(function(b"4P00B400638133393"), function(b"4P01A(10)LOT7"), function(b"4Q0"))
        self.assert_scans(data, "EAN-13", "4006381333931")
        self.assertGreater(len(set(Printed(data).paper.rows)), 4)

    def test_databar_limited_matches_zints_own_drawing(self):
        """Neither scanner reads it."""
        png = subprocess.run("zint -b DBAR_LTD -d 0950110153000 --notext --direct --filetype=png", shell=True, capture_output=True).stdout
        pbm = subprocess.run("pngtopnm | ppmtopgm | pgmtopbm -threshold", shell=True, input=png, capture_output=True).stdout
        ours = Printed(NARROW + barcode(77, b"0950110153000")).paper.rows[0]
        self.assertEqual(ours.strip("0"), Paper(pbm).rows[0].strip("0"))

    def test_size_reply(self):
        printed = Printed(job(function(b"1R0"), function(b"1P0ABC"), function(b"1R0")))
        self.assertEqual(printed.replies, b"760\x1f0\x1f1\x1f1\0" + b"7663\x1f63\x1f1\x1f0\0")

    def test_a_symbol_that_is_too_wide_is_not_printed(self):
        self.assert_boxes(qr(b"x" * 100, module=16), [], warnings=["symbol-too-wide"])

    def test_controls_in_symbol_data_stay_out_of_the_transcript(self):
        self.assertEqual(Printed(qr(b"a\x1b[2J\n\xff")).lines(), [r"[[QRCode a\x1b[2J\x0a\xff]]"])


def composite(linear, upper):
    return job(function(b"4P00", linear), function(b"4P01", upper), function(b"4Q0"))


class WhatZintGetsWrong(Case):
    """`make fuzz-symbols` shows what of this is unsafe. Here is what the user sees of the guards."""

    def assert_refused(self, data, words):
        printed = Printed(data, "generic-80")
        self.assertEqual((printed.paper.ink(), len(printed.warnings)), (None, 1))
        self.assertIn(words, printed.messages)

    def assert_reads(self, data, *spellings):
        printed = Printed(data, "generic-80")
        self.assertEqual(printed.warnings, [])
        subprocess.run("pnmcrop -white | pnmpad -white -left 40 -right 40 -top 40 -bottom 40 | pnmtopng >symbol.png",
                       shell=True, input=printed.paper.pbm, cwd=self.folder, check=True)
        said = subprocess.run(["ZXingReader", self.folder / "symbol.png"], capture_output=True).stdout
        read = {bytes.fromhex(digits.decode()) for digits in re.findall(rb"^Bytes: +(.*)$", said, re.M)}
        self.assertTrue(read & set(spellings), read)

    def test_malformed_gs1_data_is_refused(self):
        for data, words in [(composite(b"M(01)", b"B(10)A"), "(01) has no data"),
                            (composite(b"B400638133393", b"A(90)"), "(90) has no data"),
                            (composite(b"B400638133393", b"A(17)25"), "(17) takes 4 more"),
                            (composite(b"B400638133393+12", b"A(10)A"), "only digits"),
                            (composite(b"D120453", b"A(10)A"), "too few zeros"),
                            (composite(b"A400638133393", b"A(10)A"), "takes 7 digits"),
                            (barcode(78, b"(01)0950110153000{1(10)A"), "(01) takes 1 more"),
                            (barcode(78, b"(10)A" + b"[21]" * 32), "byte 0x5b")]:
            with self.subTest(words):
                self.assert_refused(data, words)

    def test_identifier_235_keeps_its_fnc1(self):
        """ZXing 1 and 2 spell it differently."""
        self.assert_reads(NARROW + barcode(78, b"(235)AB{1(21)12"), b"(235)AB(21)12", b"235AB\x1d2112")

    def test_pdf417_is_refused_only_when_it_cannot_fit(self):
        for data in b"A;a1" * 350, b"a;" * 925, b"\x80A" * 1355:
            self.assert_refused(symbol(b"0", data), "more than the largest symbol holds")
        for data in b"0123456789" * 260, b"TOTAL " * 290, bytes(range(128, 256)) * 8:
            self.assert_reads(symbol(b"0", data, b"C\2", b"D\2", b"E00"), data)

    def test_pdf417_of_a_dozen_digits_beside_a_high_byte(self):
        for text in "Café01234567890", "Total: 012345678901€ paid", "ab;é\x0101234567890\x01ß01234567890abcde":
            self.assert_reads(symbol(b"0", text.encode()), text.encode())

    def test_overfull_aztec_is_refused(self):
        self.assert_refused(symbol(b"5", b"\xff" * 2000, b"B\0\1"), "more than the symbol holds")
        self.assert_refused(symbol(b"5", b"\xa5" * 2079, b"E\5"), "more than the symbol holds")
        self.assert_reads(symbol(b"5", b"\xa5" * 2077, b"E\5"), b"\xa5" * 2077)
        self.assert_reads(symbol(b"5", b". " * 300, b"B\0\x08"), b". " * 300)

    def test_compact_aztec_holds_64_words(self):
        """A capital takes 5 bits, and a word 8. Told the layers, zint 2.15 stops at 61 words."""
        for layers, most in ((b"B\1\4",), 97), ((b"B\1\0", b"E\5"), 102):
            for size in 3, most:
                self.assert_reads(symbol(b"5", b"I" * size, *layers), b"I" * size)
            self.assert_refused(symbol(b"5", b"I" * 103, *layers), "symbol")

    def test_code_128_keeps_track_of_fnc4(self):
        for data in b"\xe9\xe9\xe9\xe9\xe9a\xe9", b"\xe9\xe9\xe9\xe9\xe9123456ab", b"\x89\x89\x89\x89\x89\t\xe9", b"caf\xe9":
            self.assert_reads(NARROW + barcode(79, data), data)
