"""The built-in printers, their names, and profiles that users write."""
import functools
import re

from emu import CELL, ROOT, Case, Printed, counted, job, le16, qr, run
from live import LiveCase

LF = b"\n"


@functools.cache
def listed():
    return {line.split()[0]: line for line in run("profiles").stdout.decode().splitlines()}


def shown_pairs(name):
    return re.findall(r"(?m)^(\w+) = ?(.*)", run("profiles", name).stdout.decode().replace("\n    ", " "))


def shown(name):
    return dict(shown_pairs(name))


def text(profile, *parts):
    return run("-p", profile, "-f", "text", stdin=job(*parts, LF)).stdout.decode().rstrip("\n")


class BuiltIn(Case):
    def test_each_is_shown_as_a_file_that_loads_back_the_same(self):
        self.assertEqual(set(listed()), {path.stem for path in ROOT.glob("profiles/**/*.ini") if path.parent.name != "shared"})
        for name in listed():
            saved = run("profiles", name).stdout
            self.assertIn(b"(assumed", saved)
            self.assertEqual(run("profiles", self.write(f"{name}.ini", saved)).stdout, saved)

    def test_each_numbering_of_code_pages(self):
        for profile, number, codec, words in [
                ("pos-5890", 73, "cp1251", "Спасибо"), ("nt-5890k", 73, "cp1251", "Спасибо"), ("kr-306", 39, "cp857", "yoğurt"),
                ("rp326", 36, "iso8859-2", "łódź"), ("th230", 28, "cp1257", "ķīvi"), ("hp-a779", 10, "cp737", "Ευχή"),
                ("ct-s651", 9, "cp1252", "cœur"), ("bixolon-srp350iii", 28, "cp1251", "Спасибо"), ("yhd-8390", 24, "cp857", "yoğurt"),
                ("xprinter-xp-t80q", 23, "cp1251", "Спасибо"), ("sunmi-v2", 34, "cp855", "Хвала"), ("tm-m30iii", 48, "cp1254", "yoğurt")]:
            self.assertEqual(text(profile, "1b 74", bytes([number]), words.encode(codec)), words, profile)

    def test_pages_that_python_has_no_codec_for(self):
        self.assertEqual(text("pos-5890", "1b 74 4c 9c a2 64 a6"), "Łódź")  # Mazovia
        self.assertEqual(text("generic-58", "1b 74 0b b5 b6 b7 b8 1b 74 27 86 94 8f"), "ΚΛΜΝ┌─┐")

    def test_columns_and_cells(self):
        for profile, font, columns, cell in [("tm-m30iii", 1, 57, (10, 24)), ("tm-m30iii", 2, 64, (9, 17)), ("tm-p20ii", 1, 42, (9, 24)),
                                             ("tm-t20ii-42col", 0, 42, (13, 24)), ("th230", 0, 44, (13, 24)), ("rp-f10-58mm", 1, 54, (8, 16))]:
            choose = job("1b 4d", bytes([font]))
            self.assertEqual(text(profile, choose, b"x" * (columns + 1)), "x" * columns + "\nx", profile)
            self.assertEqual(Printed(job(choose, CELL, LF), profile).paper.ink()[2:], cell, profile)

    def test_rules_join_in_the_fonts_that_are_made_from_others(self):
        for profile, font, width in ("tm-p20ii", 1, 9), ("tm-m30", 1, 10), ("th230", 0, 13):
            paper = Printed(job("1b 33 00 1b 4d", bytes([font]), "c5 c5 0a c5 c5 0a"), profile).paper
            self.assertIn("1" * 2 * width, [row[:2 * width] for row in paper.rows], profile)
            self.assertIn(("1",) * 48, zip(*paper.rows), profile)

    def test_a_model_lacks_what_its_sources_leave_out(self):
        aztec = job(counted(b"\x1d(k", b"5P0", b"A"), counted(b"\x1d(k", b"5Q0"))
        for data, has, lacks in [(qr(b"x"), "tm-t88iv", "tm-t88iii"), (aztec, "tm-t88vi", "tm-t88v"), (qr(b"x"), "th230plus", "th230"),
                                 (counted(b"\x1d(V", "30 01"), "generic-80", "tm-t20iii")]:
            self.assertNotIn("unknown-command", Printed(data, has).warnings, has)
            self.assertIn("unknown-command", Printed(data, lacks).warnings, lacks)

    def test_a_page_starts_at_831_dots_and_reaches_1662(self):
        self.assertEqual(Printed(job("1b 4c", CELL, "0c"), "tm-t88v").paper.height, 831)
        self.assertEqual(Printed(job("1b 4c 1b 57", le16(0, 0, 512, 9999), CELL, "0c 1b 4c", CELL, "0c"), "tm-t88v").paper.height, 1662 + 831)

    def test_the_list_says_what_each_rests_on(self):
        for name, depth in ("tm-t20iii", "from a manual"), ("nt-5890k", "measured by others"), ("rp326", "database only"):
            self.assertIn(depth, listed()[name])

    def test_what_no_source_gives_is_marked(self):
        keys = shown("sunmi-v2")
        self.assertEqual((keys["width_dots"], keys["line_spacing_dots"]), ("384", "30 (assumed)"))
        self.assertEqual([name in keys["assumed"].split(", ") for name in ("ESC L", "ESC t", "ESC *")], [True, False, False])
        self.assertEqual((shown("my-e3")["max_scale"], shown("tm-t20iii")["assumed"]), ("8", ""))


class Names(Case):
    def test_the_databases_names_in_any_case(self):
        for name, ours in ("TM-m30III", "tm-m30iii"), ("EPSON-TM-T88VI", "tm-t88vi"), ("T-1", "metapace-t1"), ("Sunmi-V2", "sunmi-v2"):
            self.assertTrue(run("profiles", name).stdout.startswith(f"; {ours},".encode()), name)

    def test_no_name_stands_for_two_printers(self):
        files = "".join(path.read_text() for path in ROOT.glob("profiles/*/*.ini"))
        names = [*listed(), *" ".join(re.findall(r"(?m)^aliases = (.*)", files)).split()]
        self.assertEqual(len(names), len(set(names)))

    def meant(self, name):
        done = run("profiles", name)
        self.assert_exit(done, 0)
        return done.stdout.decode().split(",")[0].removeprefix("; ")

    def test_names_as_people_write_them(self):
        for ours, names in {
                "tm-t20": ["Epson TM-T20", "epson_tm_t20", "TMT20", "Epson T20", " Seiko Epson TM-T20 80 mm thermal printer "],
                "tm-t20ii": ["EPSON TM-T20II Receipt", "TM-T20 II", "EPSON TM-T20II Receipt5 (Copy 1)", "TM-T20II-i", "TM-T20II (002)"],
                "tm-t20iv": ["Epson TM-T20 IV"], "tm-t88v": ["TM-T88V-i", "EPSON TM-T88V ReceiptE4"], "tm-t88vi": ["Epson TM-T88VI"],
                "pos-5890": ["POS-5890K", "pos5890", "Zjiang ZJ5890-T"], "nt-5890k": ["Netum 5890K"],
                "th230": ["Wincor Nixdorf TH230"], "th230plus": ["Wincor Nixdorf TH230+", "TH230 Plus"],
                "mpt-ii": ["MPT II"], "mpt-ii-58mm": ["MPT-II 2 inch", "58mm MPT-II"], "sunmi-v2": ["SUNMI V2"],
                "generic-58": ["58mm", "57 mm", '2"', "2-inch printer", "58"], "generic-80": ["80mm", "80 MM", "3 inch", "Generic 80mm"]}.items():
            self.assertEqual([self.meant(name) for name in names], [ours] * len(names))

    def test_each_printer_answers_to_its_name_in_a_queue_and_to_its_description(self):
        for name in listed():
            self.assertEqual(self.meant(name.upper().replace("-", "_") + " Printer"), name)
            if described := re.fullmatch(r"([^,]+), (\d+ mm)", shown(name)["description"].replace(" or ITPP102", "").replace(" handheld terminals", "")):
                self.assertEqual(self.meant(" ".join(described.groups())), name)

    def test_a_name_never_stands_for_a_printer_that_is_only_similar(self):
        for name in ("Star TM-T20", "Epson POS-5890", "TM-T20X", "TM-T20V", "TM-T20IIIL", "TM-T20 2", "TM-T20\u2161", "TM-T20K", "TM-T20 58mm",
                     "RP-F10", "Sunmi V2 Pro", "Sunmi T1", "SRP-350II", "SRP-350+", "Epson 80mm", "POS-80", "76mm", "58mm 80mm",
                     "T20", "Epson", "printer", " ", "TM-T20" + " printer" * 10000):
            self.assert_exit(run("-p", name), 2, "no built-in profile is called")

    def test_an_unknown_model_is_pointed_to_the_generic_profile_of_its_width(self):
        for name, advice in (("XP-58", "generic-58 stands"), ("ZJ-5802", "generic-58 stands"), ("POS-80C", "generic-80 stands"),
                             ("Acme 5800 3 inch", "generic-80 stands"), ("Acme 580", "generic-58 and generic-80 stand"),
                             ("EPSON TM-T82III Receipt", "did you mean tm-t88iii?"), ("Star TM-T20", "did you mean tm-t20?")):
            done = run("-p", name)
            self.assert_exit(done, 2, advice)
            self.assert_exit(done, 2, "check --seen")

    def test_a_written_name_serves_in_check_and_in_files(self):
        self.assertEqual(run("check", "-p", "Epson TM-T20,80 mm,tm-t20", stdin=b"x\n").stdout.decode().splitlines(), ["tm-t20: ok", "generic-80: ok"])
        self.assertEqual(shown(self.write("mine.ini", "[printer]\ninherits = EPSON TM-T88V Receipt\n"))["model"], "TM-T88V")

    def test_a_near_miss_gets_suggestions(self):
        for name, near in ("pos5809", "pos-5890"), ("rongta", "rp326, rp332?"), ("tm-t20iiii", "tm-t20iii?"), ("sunmi-v3", "sunmi"):
            self.assert_exit(run("-p", name), 2, f"did you mean {near}")
        for name in "qwertz", "epson-tm", "listed":
            self.assert_exit(run("-p", name), 2, "`escpos-emu profiles` lists them")

    def test_a_printer_that_is_left_out_gets_the_reason(self):
        for name, why in ("TM-U220B", "impact"), ("TSP800", "Star"), ("mcPrint", "Star"), ("OCD-300", "display"), ("default", "generic-80"):
            self.assert_exit(run("-p", name), 2, why)
        for name, why in ("EPSON TM-U220 Receipt", "impact"), ("Star TSP100 Cutter (TSP143)", "Star printer"), ("mC Print3", "Star printer"):
            self.assert_exit(run("-p", name), 2, why)


class NamesOverHttp(LiveCase):
    def test_a_written_name_chooses_the_printer(self):
        server = self.serve()
        self.assertEqual(server.become("Epson TM-T20")[1]["profile"], "tm-t20")
        server.print(b"x\n")
        self.assertEqual(server.get("/api/receipts/1/inspection?profile=58%20mm"), server.get("/api/receipts/1/inspection?profile=generic-58"))

    def test_a_file_that_is_called_like_a_printer_stays_itself(self):
        server = self.serve("-p", self.write("80mm.ini", "[printer]\ninherits = tm-t88v\n"))
        server.print(b"x\n")
        self.assertTrue(server.get("/api/receipts/1/inspection")["as_printed"])


class UsersOwn(Case):
    def profile(self, keys, base="generic-58", name="mine.ini"):
        return self.write(name, f"[printer]\ninherits = {base}\n{keys}\n")

    def test_the_page_at_power_on_by_number_or_name(self):
        for page in "17", "CP866":
            self.assertEqual(text(self.profile(f"[text]\ncode_page = {page}"), "8f 1b 74 00 8f 0a 1b 40 8f"), "ПÅ\nП")

    def test_names_in_any_case(self):
        path = self.profile("[Text]\nFont_A = 10X24\ncode_page_changes = 9:CP1251\n[commands]\nremove = esc e, gs ( k, Clone, gs K", "Generic-58")
        self.assertEqual(text(path, "1b 74 09 cf"), "П")
        self.assertEqual(Printed(job(CELL, LF), path).paper.ink()[2:], (10, 24))
        commands = shown(path)["only"].split(", ")
        self.assertEqual([name in commands for name in ("ESC e", "ESC E", "GS ( k 49 81", "GS ( K 49", "ESC 7", "GS k")],
                         [False, True, False, True, False, False])

    def test_it_inherits_from_a_file_beside_it(self):
        self.profile("width_dots = 400\n[text]\nline_spacing_dots = 50", "EPSON-TM-T88V", "shop/base/all.ini")
        paper = Printed(b"x\n", self.profile("width_dots = 416", "base/all.ini", "shop/till.ini")).paper
        self.assertEqual((paper.width, paper.height), (416, 50))

    def test_a_fault_in_a_base_is_placed(self):
        heir = self.profile("", "base.ini")
        self.assert_exit(run("-p", heir), 2, "mine.ini:2: ")
        self.profile("width_dots = wide", name="base.ini")
        self.assert_exit(run("-p", heir), 2, "base.ini:3: width_dots")
        self.profile("", "mine.ini", "base.ini")
        self.assert_exit(run("-p", heir), 2, "in a circle")

    def test_contradictions_are_refused(self):
        for keys, base in [("width_dots = 576\npaper_width_mm = 58", "generic-58"), ("paper_width_mm = 58", "generic-80"),
                           ("dpi = 180\ndots_per_metre = 8000", "generic-58"), ("cutter_gap_dots = 100", "58lm"),
                           ("[barcodes]\nmin_module_dots = 4", "generic-58"), ("[barcodes]\ntotal_width_dots = 400", "generic-58"),
                           ("[barcodes]\nwide_bar_dots = 3 5 3 10 13 16", "generic-58"), ("[barcodes]\nignored_types = 79", "58lm"),
                           ("[text]\nnational_set = 9\nmax_national_set = 8", "generic-58")]:
            done = run("-p", self.profile(keys, base))
            self.assert_exit(done, 2, f"mine.ini:{3 + keys.count(chr(10))}: ")
            self.assert_exit(done, 2, " contradicts ")
        self.assert_exit(run("-p", self.profile("[text]\ncode_page = cp1251", "58lm")), 2, "mine.ini:4: code_page = cp1251 is not among")

    def test_an_inherited_value_follows_the_files_own(self):
        keys = shown(self.profile("width_dots = 576\ndpi = 180\ncutter = no", "tm-t70ii-ch-58mm"))
        self.assertEqual([keys[key] for key in ("paper_width_mm", "dots_per_metre", "cutter_gap_dots")], ["82", "7087", "0"])

    def test_what_the_first_release_saved_loads_however_it_was_edited(self):
        saved = (ROOT / "tests/released/1.0.0/saved-profile.ini").read_text()
        wider = self.write("wider.ini", re.sub(r"(?m)^width_dots = .*", "width_dots = 832", saved))
        self.assertEqual(Printed(b"x\n", wider).paper.width, 832)

    def test_the_man_page_gives_each_keys_default(self):
        page = (ROOT / "man/escpos-emu-profile.5").read_text().replace("\\-", "-")
        defaults = [(key, re.sub(r" ?\(assumed.*", "", value)) for key, value in shown_pairs("generic-58")
                    if key not in ("inherits", "description", "source", "code_pages", "only", "ignore", "assumed")]
        self.assertCountEqual(re.findall(r'(?m)^\.BR (\w+) " = ?(.*)"$', page), defaults)
