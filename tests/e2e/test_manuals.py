"""The five vendor manuals: each worked example, and where they differ from Epson."""
from emu import CELL, Case, Printed, barcode, counted, job, le16, qr, raster, strip

LF, CRLF = b"\n", b"\r\n"
DIGITS = b"012\r\n"
HANZI_TEXT = "爱上自己"
HANZI = HANZI_TEXT.encode("gbk") + CRLF


def e5(*parts):
    return Printed(job("1b 40", *parts), "my-e5")


class MyE5Examples(Case):
    """Its font A is 9x17 and its lines are 33 dots apart."""

    def test_feeds(self):
        self.assertEqual(e5(b"012", "1b 4a 40").paper.height, 64)
        self.assertEqual(e5(b"012", "1b 64 04").paper.height, 4 * 33)
        self.assertEqual(e5("1b 33 30", DIGITS * 4, "1b 32", DIGITS * 4, CRLF * 2).paper.height, 4 * 48 + 6 * 33)

    def test_positions(self):
        home = e5(DIGITS).paper.ink()[0]
        for dots in 0x0C, 0x18, 0x24, 0x30:
            self.assertEqual(e5("1b 24", le16(dots), DIGITS).paper.ink()[0], home + dots)

    def test_print_modes_change_latin_and_leave_chinese(self):
        for mode, cell in (1, (6, 12)), (2, (9, 17)), (4, (9, 17)), (8, (9, 17)), (0x10, (9, 34)), (0x20, (18, 17)), (0x40, (9, 17)):
            self.assertEqual(e5("1b 21", bytes([mode]), CELL, CRLF).paper.ink()[2:], cell)
        self.assertEqual(e5("1b 21 80 20 0d 0a").paper.boxes(), [(0, 16, 9, 1)])
        for mode in 1, 2, 4, 0x10, 0x20, 0x40, 0x80:
            self.assertEqual(e5("1b 21", bytes([mode]), HANZI).paper.rows, e5(HANZI).paper.rows)

    def test_sizes_stop_at_two(self):
        for size in range(0x11, 0x88, 0x11):
            self.assertEqual(e5("1d 21 11 1d 21", bytes([size]), "1d 42 01", b"012", HANZI).paper.ink()[2:], (3 * 18 + 4 * 48, 48))

    def test_reverse_underline_and_rotation(self):
        self.assertEqual(e5("1d 42 01", DIGITS).paper.ink(), (0, 0, 27, 17))
        self.assertEqual(e5("1d 42 01", HANZI).paper.ink(), (0, 0, 96, 24))
        self.assertEqual(e5("1b 2d 01", DIGITS).paper.rows[16].rstrip("0"), "1" * 27)
        self.assertEqual(e5("1b 2d 01", HANZI).paper.rows[23].rstrip("0"), "1" * 96)
        self.assertEqual(e5("1b 56 01 1d 42 01", DIGITS).paper.ink(), (0, 0, 3 * 17, 9))

    def test_bold_and_double_strike_add_dots(self):
        for command in "1b 45 01", "1b 47 01":
            for text in DIGITS, HANZI:
                self.assertGreater("".join(e5(command, text).paper.rows).count("1"), "".join(e5(text).paper.rows).count("1"))

    def test_upside_down(self):
        for text, height in (DIGITS, 17), (HANZI, 24):
            upright = e5(text).paper.rows[:height]
            self.assertEqual(e5("1b 7b 01", text).paper.rows[:height], [row[::-1] for row in reversed(upright)])

    def test_justification(self):
        for choice, latin_x, hanzi_x in (0, 0, 0), (1, 178, 144), (2, 357, 288):
            self.assertEqual(e5("1d 42 01 1b 61", bytes([choice]), DIGITS).paper.ink()[0], latin_x)
            self.assertEqual(e5("1d 42 01 1b 61", bytes([choice]), HANZI).paper.ink()[0], hanzi_x)

    def test_chinese_mode(self):
        self.assertEqual(e5("1c 26", HANZI).lines(), [HANZI_TEXT])
        self.assertEqual(e5("1c 2e", HANZI).lines(), [HANZI[:-2].decode("cp437")])
        self.assertEqual(e5("1c 26 1c 21 8c", HANZI[:-2], DIGITS).paper.rows[47].rstrip("0"), "1" * 4 * 48)

    def test_user_characters(self):
        for rows, height in (2, 16), (3, 17):
            defined = job("1b 26", bytes([rows]), "20 20 06", b"\xff" * 6 * rows, "1b 25 01 20 20 0d 0a")
            self.assertEqual(e5(defined, "1b 3f 20 20 20 0d 0a").paper.boxes(), [(0, 0, 6, height), (9, 0, 6, height)])

    def test_character_tables(self):
        ascii_set, upper_half = bytes(range(0x20, 0x7F)), bytes(range(0x80, 0x100))
        self.assertEqual("".join(e5("1b 52 00", ascii_set, CRLF).lines()), ascii_set.decode())
        self.assertEqual("".join(e5("1c 2e 1b 74 00", upper_half, CRLF).lines()), upper_half.decode("cp437"))

    def test_images(self):
        self.assertEqual(e5("1b 2a 00 0c 00", b"\xff" * 12, "1b 33 00 0a").paper.boxes(), [(0, 0, 24, 24)])
        self.assertEqual(e5(raster(3, 9)).paper.boxes(), [(0, 0, 24, 9)])
        self.assertEqual(e5("1d 2a 03 03", b"\xff" * 72, "1d 2f 00").paper.boxes(), [(0, 0, 24, 24)])
        self.assertEqual(e5("1c 71 01 03 00 03 00", b"\xff" * 72, "1c 70 01 00").paper.boxes(), [(0, 0, 24, 24)])

    def test_tab_stops(self):
        printed = e5("1b 44 04 06 08 0a 00", (b"\t" + CELL) * 4, CRLF)
        self.assertEqual(printed.paper.boxes(), [(x, 0, 9, 17) for x in (32, 48, 64, 80)])

    def test_barcodes(self):
        """The list includes data that the manual's own rules refuse, and symbols too wide at module 3."""
        for form, data, outcome in [
            (0, b"01234567891", "UPC-A 012345678912"), (1, b"01234567891", "symbol-data"),
            (2, b"012345678912", "EAN-13 0123456789128"), (3, b"01234567", "EAN-8 01234565"),
            (4, b"012AB $%+-./", "symbol-too-wide"), (5, b"012345678912", "ITF 012345678912"),
            (6, b"-12B$+-.", "symbol-data"), (6, b"C123456489", "symbol-data"),
            (65, b"123456789012", "UPC-A 123456789012"), (66, b"023456000089", "UPC-E 02345680"),
            (67, b"023456000089", "EAN-13 0234560000891"), (68, b"02345600", "EAN-8 02345604"),
            (69, b"NO $%+-./12345600", "symbol-too-wide"), (70, b"012345600", "symbol-data"),
            (71, b"23456", "symbol-data"), (72, b"23456AB./+,", "symbol-too-wide"),
            (73, b"{BNo.{C\x0c\x22\x38", "Code128 No.123456"),
        ]:
            with self.subTest(form=form, data=data):
                printed = e5("1d 48 02 1d 68 64 1d 77 03", barcode(form, data), CRLF)
                self.assertIn(outcome, printed.warnings + [line[2:-2] for line in printed.lines()])

    def test_status(self):
        self.assertEqual(e5("100401 100402 100403 100404").replies.hex(), "12121212")

    def test_self_test_takes_longer_with_more_heat(self):
        self.assertEqual(e5("12 54").lines()[0], "MY-E5")
        normal, dark = (e5("1b 37 09", heat, "02 12 54").events[-1]["duration_ms"] for heat in ("50", "a0"))
        self.assertGreater(dark, normal)


class OtherExamples(Case):
    def test_user_character_columns(self):
        for profile in "my-e3", "sp-rmt":
            self.assert_boxes(job("1b 26 03 41 41 03 0f0300 308000 400020 1b 25 01 41 0a"),
                              [(2, 1, 1, 1), (1, 2, 1, 2), (0, 4, 1, 4), (1, 8, 1, 1), (0, 14, 1, 2), (2, 18, 1, 1)], profile)
        self.assert_boxes(job("1b 4d 01 1b 26 03 41 41 01 1fff00 1b 25 01 41 0a"), [(0, 3, 1, 13)], "sp-rmt")

    def test_justification(self):
        for profile in "my-e3", "basic-58", "sp-rmt":
            for choice, indents in (0, [0, 0, 0]), (1, [15, 14, 14]), (2, [29, 28, 27]):
                lines = Printed(job("1b 61", bytes([choice]), b"ABC\nABCD\nABCDE\n"), profile).lines()
                self.assertEqual([line.index("A") for line in lines], indents)

    def test_code_93_with_a_control_character(self):
        for profile in "my-e3", "58lm":
            printed = Printed(job("1d 48 02", bytes([29, 107, 72, 7, 67, 111, 100, 101, 13, 57, 51])), profile)
            self.assertEqual(printed.warnings, ["symbol-too-wide"])
            printed = Printed(job("1d 48 02 1d 77 02", barcode(72, b"Code\r93")), profile)
            self.assertEqual(printed.lines()[1].strip(), "□Code■M93□")

    def test_code_128_in_two_sets(self):
        for profile in "my-e3", "my-e5", "58lm", "sp-rmt":
            paper = Printed(bytes([29, 107, 73, 10, 123, 66, 78, 111, 46, 123, 67, 12, 34, 56]), profile).paper
            self.assertIn(("Code128", "No.123456"), paper.scan())

    def test_a_raster_64_bytes_wide_runs_in_rows(self):
        for profile in "my-e3", "my-e5", "58lm", "basic-58", "sp-rmt":
            self.assert_boxes(raster(64, 2, job("80", bytes(63), "01", bytes(63))), [(0, 0, 1, 1), (7, 1, 1, 1)], profile, ["image-clipped"])

    def test_an_nv_image_of_64_by_96_runs_in_columns(self):
        data = job("1c 71 01", le16(64, 96), "80", bytes(95), "01", bytes(64 * 8 * 96 - 97), "1c 70 01 00")
        self.assert_boxes(data, [(0, 0, 1, 1), (1, 7, 1, 1)], "my-e3", ["image-clipped"])

    def test_my_e3_qr(self):
        printed = Printed(job("1b 40 1d286b0300314303 1d286b0300314530 1d286b0600315030414243 1b6101 1d286b0300315230 1d286b0300315130"), "my-e3")
        self.assertEqual((printed.paper.ink(), printed.replies), ((160, 0, 63, 63), b"7663\x1f63\x1f1\x1f0\0"))
        self.assertIn(("QRCode", "ABC"), printed.paper.scan())

    def test_my_e3_paper_out(self):
        """The example says 04; the bit table adds 01 for the head, and we follow the table."""
        self.assertEqual(Printed(job("1b 76 00"), "my-e3", "--set", "paper=out").replies, b"\x05")

    def test_58lm_status_inside_other_commands(self):
        self.assertEqual(Printed(job("1b 2a 01 0300 10 04 01 0a"), "58lm").replies, b"\x16")
        interrupted = Printed(job("1b 33 10 04 03 0a"), "58lm")
        self.assertEqual((interrupted.replies, interrupted.paper.height), (b"\x12", 0x10))

    def test_58lm_margin_of_20_is_16_for_a_raster(self):
        self.assert_boxes(job("1d 4c 1400", raster(1, 1)), [(16, 0, 8, 1)], "58lm")

    def test_58lm_hex_dump(self):
        lines = Printed(job("1d 28 41 0200 00 01 1b21001b260240401b69", b"ABCDEFGHIJ"), "58lm").lines()
        self.assertEqual(lines, ["Hexadecimal Dump", "1B 21 00 1B 26 02 40 40 1B 69 .!..&.@@.i", "41 42 43 44 45 46 47 48 49 4A ABCDEFGHIJ"])


class Differences(Case):
    def test_same_bytes_other_dots(self):
        for profile, data, boxes in [
            ("my-e3", job("1b 21 06 20 0a"), [(372, 0, 12, 24)]),
            ("my-e3", job("1b 42 03 1b 0e 00", CELL, LF, CELL, LF), [(24, 0, 24, 24), (24, 30, 12, 24)]),
            ("my-e5", job("1b 24 2800", strip(7), b"\r", strip(7), LF), [(0, 0, 7, 24), (40, 0, 7, 24)]),
            ("basic-58", job("1b 5c 0300 1b 6d 0a", strip(7), LF), [(36, 0, 7, 24)]),
            ("basic-58", job("1b 20 0f 20", strip(7), LF), [(24, 0, 7, 24)]),
            ("sp-rmt", job("1b 69 01 1b 55 03 1b 56 02 20 0a"), [(0, 0, 36, 48)]),
            ("sp-rmt", job("1b 57 02", raster(1, 1)), [(0, 0, 16, 2)]),
            ("sp-rmt", job("1b 63 35 01 1b 63 01", strip(7), LF), [(377, 0, 7, 24)]),
            ("sp-rmt", job("1c 32 fe a1", b"\xff" * 9, bytes(63), "fe a1 0a"), [(0, 0, 3, 24)]),
            ("sp-rmt-escpos", job("1b 56 01 1b 4d 01", CELL, LF), [(0, 0, 16, 8)]),
            ("nt-5890k", job("1b 2a 01 0100 ff 0a"), [(0, 0, 1, 8)]),
            ("nt-5890k", job(raster(1, 1), LF, raster(1, 1)), [(0, 0, 8, 2)]),
        ]:
            with self.subTest(profile=profile, data=data[:12]):
                self.assert_boxes(data, boxes, profile)

    def test_page_17(self):
        for profile, codec in ("my-e3", "cp1253"), ("58lm", "cp866"), ("tm-t88v", "cp866"):
            self.assertEqual(Printed(job("1c 2e 1b 74 11 e1 0a"), profile).lines(), [b"\xe1".decode(codec)])

    def test_encodings(self):
        for profile, choice, codec in [("my-e3", "1c 26 1b 39 03", "big5"), ("basic-58", "1c 43 00", "utf-8"), ("sp-rmt", "1c 43 33", "shift_jis")]:
            self.assertEqual(Printed(job(choice, "書".encode(codec), LF), profile).lines(), ["書"])

    def test_direct_symbols(self):
        for kind, start in [("PDF417", "1b 5a 02 02 03"), ("DataMatrix", "1d 5a 01 1b 5a 00 08 03"),
                            ("QRCode", "1d 5a 02 1b 5a 00 4d 03"), ("QRCode", "1d 6b 61 03 02")]:
            self.assertIn((kind, "T-3041"), Printed(job(start, le16(6), b"T-3041"), "sp-rmt").paper.scan())
        self.assertIn(("QRCode", "T-3041"), Printed(job("1d 6b 20 01 01", b"T-3041\0"), "sp-rmt").paper.scan())

    def test_a_missing_command_spills_its_parameters(self):
        self.assertEqual(Printed(job(qr(b"ticket"), LF), "58lm").paper.scan(), set())
        self.assertEqual(Printed(job("1d 56 42 00", b"ye\n"), "my-e3").lines(), ["Bye"])
        self.assertEqual(Printed(job(counted(b"\x1d(z", b"AA"), b"ok\n"), "tm-t88v").lines(), ["ok"])

    def test_an_unfinished_line_stays_in_a_real_printer(self):
        self.assertEqual(Printed(b"one\ntwo", "my-e3").lines(), ["one"])

    def test_a_cut_without_a_feed_falls_above_the_last_lines(self):
        printed = Printed(job(b"line\n" * 10, "1d 56 00"), "tm-t88v")
        self.assertEqual((printed.of_kind("cut")[0]["y"], printed.warnings), (300 - 106, ["cut-above-print"]))
