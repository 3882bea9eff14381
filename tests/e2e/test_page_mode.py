"""Page mode, against Epson's reference and others' scans of real paper. docs/printers.md has the sources."""
from emu import CELL, Case, Printed, barcode, counted, job, le16, raster, strip

AREA = job("1b 4c 1b 57", le16(10, 20, 100, 60))


def graphic(width, height):
    return counted(b"\x1d(L", b"0p0", "01 01 31", le16(width, height), b"\xff" * (width // 8 * height))


def line(*ends, pen=1):
    return counted(b"\x1d(Q", b"0", le16(*ends), bytes([1, pen, 48]))


def box(*corners, pen=1):
    return counted(b"\x1d(Q", b"1", le16(*corners), bytes([1, pen, 48, 48, 1]))


class Placing(Case):
    def test_each_direction_starts_in_its_corner(self):
        for direction, cell in enumerate([(10, 20, 12, 24), (10, 68, 24, 12), (98, 56, 12, 24), (86, 20, 24, 12)]):
            with self.subTest(direction):
                self.assert_boxes(job(AREA, "1b 54", bytes([direction]), CELL, "0c"), [cell])

    def test_the_page_ends_with_its_lowest_area(self):
        self.assertEqual(Printed(job(AREA, CELL, "0c")).paper.height, 80)

    def test_an_image_stands_on_the_baseline(self):
        self.assert_boxes(job(AREA, "1d 24 2800 1b 24 0500", raster(1, 30), "0c"), [(15, 30, 8, 30)])

    def test_esc_ff_keeps_the_page_and_can_erases_the_area(self):
        self.assert_boxes(job(AREA, CELL, "1b 0c 1b 0c 18 0c"), [(10, 20, 12, 24), (10, 100, 12, 24)])

    def test_slices_of_a_graphic_stack_because_it_keeps_the_cursor(self):
        self.assert_boxes(job(AREA, "1d 24 0800", graphic(16, 8), "1d 5c 0800", graphic(16, 8), "0c"), [(10, 20, 16, 16)])

    def test_a_strip_fills_the_rows_of_font_a(self):
        self.assert_boxes(job(AREA, CELL, strip(8), "0c"), [(10, 20, 20, 24)])

    def test_a_strip_on_a_full_line_starts_the_next(self):
        self.assert_boxes(job(AREA, "1b 33 18", strip(100), strip(100), "0c"), [(10, 20, 100, 48)], warnings=["image-dark"])
        self.assert_boxes(job(AREA, strip(60), strip(60), "0c"), [(10, 20, 100, 24)], warnings=["image-clipped"])

    def test_the_page_can_be_moved_to_the_right(self):
        limits = counted(b"\x1d(P", b"0", le16(200, 100, 50), "01")
        self.assert_boxes(job(limits, "1b 4c", CELL, "0c"), [(50, 0, 12, 24)])
        self.assert_boxes(job(limits, AREA, CELL, "0c"), [(60, 20, 12, 24)])

    def test_multibyte_spacing_is_kept_for_each_mode(self):
        hanzi = job("1c 26 1d 42 01 a1a1 1d 42 00")
        self.assert_boxes(job("1c 53 05 05", AREA, hanzi, "0c"), [(10, 20, 24, 24)])
        self.assert_boxes(job(AREA, "1c 53 05 05 1b 53", hanzi, "0a"), [(0, 0, 24, 24)])

    def test_set_up_commands_wait_for_standard_mode(self):
        for command in counted(b"\x1d(E", "01", b"IN"), job("1d 67 30 00 1400"):
            printed = Printed(job(AREA, command, "1b 53"))
            self.assertEqual((printed.warnings, printed.replies), (["wrong-mode"], b""))


class Drawing(Case):
    def test_a_line_thickens_by_the_way_it_runs(self):
        for ends, ink in [((5, 9, 24, 9), (15, 29, 20, 3)), ((24, 9, 5, 9), (15, 27, 20, 3)),
                          ((9, 5, 9, 24), (19, 25, 3, 20)), ((9, 24, 9, 5), (17, 25, 3, 20)),
                          ((0, 24, 0, 5), (10, 25, 1, 20)), ((24, 0, 5, 0), (15, 20, 20, 1))]:
            with self.subTest(ends):
                self.assert_boxes(job(AREA, line(*ends, pen=3), "0c"), [ink])

    def test_a_box_thickens_inwards(self):
        self.assert_boxes(job(AREA, box(0, 0, 9, 7, pen=2), "0c"), [(10, 20, 10, 2), (10, 22, 2, 4), (18, 22, 2, 4), (10, 26, 10, 2)])

    def test_what_cannot_be_drawn_says_why(self):
        for command, cause in [(line(0, 0, 9, 5), "slanting"), (line(5, 5, 5, 5), "no length"), (line(0, 0, 9, 0, pen=4), "pen of 1 to 3"),
                               (line(0, 0, 200, 0), "outside the area"), (box(9, 5, 0, 0), "top left corner first")]:
            with self.subTest(cause):
                printed = Printed(job(AREA, command, "0c"))
                self.assertIn(cause, printed.messages)
                self.assertIsNone(printed.paper.ink())


class Captions(Case):
    def caption(self, profile, form, data):
        printed = Printed(job("1d 68 01 1d 48 02", barcode(form, data)), profile)
        printed.paper.rows[0] = ""
        left, _, width, _ = printed.paper.ink()
        return left, left + width, printed.lines()[-1].strip()

    def test_an_epson_spreads_code_39_with_equal_gaps(self):
        # The bars are 312 dots and the seven cells 84, so each of the eight gaps is 28.
        left, right, text = self.caption("tm-t20iii", 4, b"00014")
        self.assertTrue(28 <= left < 40 and 268 < right <= 280, (left, right))
        self.assertEqual(text, "*00014*")

    def test_a_generic_printer_centres_it(self):
        left, right, _ = self.caption("generic-80", 4, b"00014")
        self.assertTrue(114 <= left < 126 and 186 < right <= 198, (left, right))
