"""What the live view asks of the server: documents, inspections, experiments, activity and the list of printers."""
import base64
import json
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from urllib.parse import urlencode

from emu import CUT, ROOT, Paper, job, qr, run
from live import LiveCase, post_epos, wait_until
from test_documents import pdf_dots, pdf_lines, pdf_pages, pdf_words, svg_dots, svg_lines
from test_fix import RECEIPT, check, fix, slipped


class StoredDocuments(LiveCase):
    def test_they_are_what_render_makes_whichever_printer_is_on_now(self):
        server, data = self.serve("-p", "tm-t88v"), job(b"Tea\t2.80\n", qr(b"r/7"), "1b 7b 01", b"turned\n", CUT)
        server.print(data)
        server.become("generic-58")
        for extension, query, flags in ("pdf", "", []), ("svg", "", []), ("pdf", "?style=paper", ["--style", "paper"]):
            self.assertEqual(run("-p", "tm-t88v", "--split", "-o", self.folder / f"%d.{extension}", *flags, stdin=data).returncode, 0)
            self.assertEqual(server.get(f"/api/receipts/1.{extension}{query}"), (self.folder / f"1.{extension}").read_bytes())
        self.assertEqual(server.get("/api/receipts/1.json")["profile"], "tm-t88v")
        self.assertTrue(server.get("/api/receipts/1/inspection")["as_printed"])
        self.assertEqual(server.status_of("/api/receipts/2.pdf"), 404)

    def test_receipts_of_release_1_0(self):
        """The second was printed in a code page and a size that the first had left behind."""
        shutil.copytree(ROOT / "tests/data/receipts-1.0", self.folder / "out")
        server = self.serve()
        for number, text in (1, "Tea 2.80"), (2, "Чай 2.80"):
            stored = Paper.from_png((server.out / f"00000{number}.png").read_bytes())
            pdf, svg = self.write("old.pdf", server.get(f"/api/receipts/{number}.pdf")), server.get(f"/api/receipts/{number}.svg")
            self.assertEqual((pdf_dots(pdf).pbm, svg_dots(svg).pbm), (stored.pbm, stored.pbm))
            self.assertEqual((pdf_lines(pdf), [" ".join(line.split()) for line in svg_lines(svg)]), ([text], [text]))
            lines = server.get(f"/api/receipts/{number}.json")["lines"]
            self.assertEqual([line["text"] for line in lines], server.texts()[number - 1].splitlines())
            self.assertEqual((lines[1]["data"], lines[-1]["mode"]), (f"r/{6 + number}", "full" if number == 1 else "partial"))
        self.assertEqual(pdf_words(self.write("old.pdf", server.get("/api/receipts/1.pdf")))["2.80"][::2], (96, 144))
        self.assertEqual(pdf_pages(self.write("old.pdf", server.get("/api/receipts/1.pdf?style=paper")))[0][0], 58)

    def test_damaged_files_get_an_error_or_safe_text(self):
        shutil.copytree(ROOT / "tests/data/receipts-1.0", self.folder / "out")
        server = self.serve()
        (server.out / "000001.txt").write_bytes(b"<a>\xff\x00\x1b\n[[ ]]\n[[cut]]\n[[cut]]\n[[cut]]\n[[x]]")
        (server.out / "000002.png").write_bytes(b"\x89PNG")
        self.assertEqual(svg_lines(server.get("/api/receipts/1.svg"))[0], r"<a>\xff\x00\x1b")
        self.assertEqual(len(server.get("/api/receipts/1.json")["lines"]), 6)
        self.assertEqual(server.status_of("/api/receipts/2.pdf"), 500)

    def test_an_inspection_finds_its_start_behind_the_blade(self):
        server = self.serve("-p", "tm-t88v")
        server.print(job(b"one\n", CUT, b"two\n", CUT))
        self.assertEqual([(found["as_printed"], found["top"]) for found in (server.get(f"/api/receipts/{n}/inspection") for n in (1, 2))],
                         [(True, 0), (True, 106)])


class Seen(LiveCase):
    def test_the_answer_is_that_of_check_on_the_printer_that_printed_it(self):
        server, data = self.serve("-p", "generic-80"), job("1d 21 21", b"A&B + C\n", CUT)
        server.print(data)
        server.become("58lm")
        answer = server.get("/api/receipts/1/seen?" + urlencode({"text": "!A&B + C"}))
        self.assertIn("lacks GS !", answer["explanations"][0]["cause"])
        self.assertEqual(answer, json.loads(run("check", "--json", "-p", "generic-80", "--seen", "!A&B + C", stdin=data).stdout)["seen"])

    def test_an_inherited_page_counts(self):
        server = self.serve()
        server.print(job("1b 74 2e", b"one\n", CUT, "Чай\n".encode("cp1251"), CUT))
        self.assertEqual(server.get("/api/receipts/2/seen?" + urlencode({"text": "Чай"}))["source"], "job")
        self.assertIn("ignores ESC t 46", server.get("/api/receipts/2/seen?" + urlencode({"text": "╫αΘ"}))["explanations"][0]["cause"])

    def test_bad_questions(self):
        server = self.serve()
        server.print(b"Tea\n")
        for query in "", "?text=", "?text=+%0A", "?text=%FF", "?text=" + "a" * 513:
            self.assertEqual(server.status_of("/api/receipts/1/seen" + query), 400)
        self.assertEqual(server.status_of("/api/receipts/2/seen?text=Tea"), 404)


class Fix(LiveCase):
    def test_the_answer_is_that_of_check_and_fix(self):
        server, broken = self.serve("-p", "generic-80"), slipped("1d 68 50", b"\x1dh80", slipped("1d 21 11", "21 11"))
        server.print(broken)
        server.become("58lm")
        answer = server.get("/api/receipts/1/fix")
        for key, expected in ("warnings", check(broken)["warnings"]), ("edits", json.loads(fix(broken, "--json", "-o", self.folder / "x.bin").stdout)["edits"]):
            self.assertEqual([{**entry, "y": 0} for entry in answer[key]], [{**entry, "y": 0} for entry in expected])
        self.assertEqual((answer["ok"], len(answer["edits"]), answer["edits"][0]["y"], answer["warnings"][0]["y"]), (False, 2, 24, 24))
        self.assertEqual(server.get("/api/receipts/1/fix.bin"), RECEIPT)
        mended = answer["mended"]
        self.assertEqual((mended["ok"], mended["left"], mended["cuts"]), (True, [], [mended["height"]]))
        self.assertEqual(b"P4\n%d %d\n" % (mended["width"], mended["height"]) + base64.b64decode(mended["dots"]),
                         run("-p", "generic-80", "-o", "-", "--format", "pbm", stdin=RECEIPT).stdout)

    def test_a_problem_that_is_left_is_named(self):
        server = self.serve("-p", "generic-80")
        server.print(slipped("1d 21 11", "1c 70 07 00 21 11"))
        mended = server.get("/api/receipts/1/fix")["mended"]
        self.assertEqual((mended["ok"], mended["left"]), (False, ["FS p: there is no NV image 7"]))

    def test_a_receipt_without_a_warning_can_fail_and_its_rows_are_the_stored_ones(self):
        server = self.serve("-p", "tm-t88v")
        server.print(job(b"one\n", CUT, b"two\n", "1b 64 06 1d 6d"))
        self.assertNotIn(b'"level":"cause"', server.get("/api/receipts/2.jsonl"))
        answer = server.get("/api/receipts/2/fix")
        self.assertEqual((answer["ok"], answer["top"], answer["edits"][0]["y"]), (False, 106, 106 + 7 * 30))
        self.assertIn("1d 6d should be 1b 6d", answer["warnings"][0]["cure"])

    def test_dialect_counts_only_on_another_printer(self):
        server, data = self.serve("-p", "basic-58"), job("1b 20 05", b"Tea\n")
        server.print(data)
        self.assertFalse(check(data, profile="basic-58")["ok"])
        self.assertEqual([server.get(f"/api/receipts/1/fix{query}")["ok"] for query in ("", "?profile=basic-58")], [True, False])

    def test_pieces_of_a_correct_stream_pass(self):
        server, text = self.serve("--idle", 100), "Спасибо за покупку\n".encode("cp866")
        host = server.connect()
        host.send(job("1b 74 11 1d 21 01", text, CUT, text, CUT, "1b 70 00 19 19", text))
        server.wait_for(3)
        host.send(job(text, "1b 45 01", CUT))
        host.finish()
        self.assertEqual([(answer["ok"], answer["mended"]) for answer in (server.get(f"/api/receipts/{n}/fix") for n in server.ids())], [(True, None)] * 4)
        self.assertEqual(server.status_of("/api/receipts/1/fix.bin"), 422)

    def test_a_fault_of_an_inherited_command_says_so_and_keeps_its_cure(self):
        server = self.serve("-p", "generic-80")
        server.print(job("1b 74 11", b"one\n", CUT, b"two\n"))
        for route in "inspection", "fix":
            warning = server.get(f"/api/receipts/2/{route}?profile=my-e3")["warnings"][0]
            self.assertRegex(warning["cause"], "^in an earlier receipt, ESC t")
            self.assertEqual(warning["message"], f"{warning['cause']}; {warning['cure']}")

    def test_an_inherited_page_that_is_wrong_is_mended(self):
        server, text = self.serve(), job("Спасибо за покупку, ждём вас снова\n".encode("cp1251"), CUT)
        server.print(job("1b 74 11", b"one\n", CUT, text))
        self.assertEqual(server.get("/api/receipts/2/fix.bin"), job("1b 74 2e", text))

    def test_what_cannot_be_tried_is_told_why(self):
        shutil.copytree(ROOT / "tests/data/receipts-1.0", self.folder / "out")
        server = self.serve("--epos", 0)
        post_epos(server, "<text>Tea&#10;</text><cut/>")
        server.print(job(b"long\n" * 1200, CUT, bytes(5 << 20), b"large\n", CUT, b"Tea\n", CUT))
        for number, words in (2, "print differently"), (3, "ePOS"), (4, "too long"), (5, "too large"):
            with server.open(f"/api/receipts/{number}/fix") as response:
                self.assertEqual(response.status, 422)
                self.assertIn(words, json.load(response)["error"])
        self.assertEqual([server.get(f"/api/receipts/{n}/fix")["ok"] for n in (1, 6)], [True, True])
        self.assertEqual([server.status_of(f"/api/receipts/{path}") for path in ("7/fix", "1/fix.png", "1/fix?profile=./x.ini")], [404, 404, 400])

    def test_experiments_hold_up_nothing_else_and_do_not_pile_up(self):
        server = self.serve()
        server.print(job(b"slow\n", CUT, b"Tea\n", CUT))
        # The first experiment cannot end until the test writes to its receipt's image.
        pipe = server.out / "000001.png"
        image = pipe.read_bytes()
        pipe.unlink()
        os.mkfifo(pipe)
        with ThreadPoolExecutor(12) as pool:
            slow = pool.submit(server.status_of, "/api/receipts/1/fix")
            with open(pipe, "wb") as writer:
                others = [pool.submit(server.status_of, "/api/receipts/2/fix") for _ in range(10)]
                answered = as_completed(others)
                self.assertEqual([next(answered).result() for _ in range(3)], [503] * 3)
                self.assertEqual(server.print(job(b"more\n", CUT, "10 04 01")), b"\x16")
                self.assertEqual(server.ids("?after=1"), [2, 3])
                self.assertTrue(server.get("/api/receipts/3/inspection")["as_printed"])
                writer.write(image)
        self.assertEqual(sorted(asked.result() for asked in [slow, *others]), [200] * 8 + [503] * 3)


class Activity(LiveCase):
    def test_it_has_times_and_receipt_numbers_and_folds_polls(self):
        started, server = time.time(), self.serve()
        server.print(job("10 04 01 10 04 04") * 50)
        server.print(job(b"x\n", CUT, "1b 70 00 19 19"))
        server.print(job(b"y\n"))
        entries = wait_until(lambda: (found := server.get("/api/activity")) and found[-1].get("receipt") == 2 and found)
        self.assertCountEqual([(entry["event"], entry["count"], entry.get("receipt")) for entry in entries],
                              [("reply", 50, None), ("reply", 50, None), ("cut", 1, 1), ("pulse", 1, 1), ("state", 1, None),
                               ("receipt", 1, 1), ("receipt", 1, 2)])
        self.assertTrue(all(started - 1 <= entry["time"] / 1000 <= time.time() for entry in entries))

    def test_only_the_newest_are_kept(self):
        server = self.serve()
        server.print(b"".join(job("1b 70 00", bytes([units, 1])) for units in range(1, 251)))
        entries = server.get("/api/activity")
        self.assertEqual((len(entries), entries[-1]["text"]), (200, "drawer pin 2, 500 ms"))


class Profiles(LiveCase):
    def test_each_is_described(self):
        server = self.serve()
        profiles = {profile["name"]: profile for profile in server.get("/api/profiles")}
        self.assertEqual(list(profiles), server.get("/api/printer")["profiles"])
        self.assertEqual([profiles["tm-t88v"][key] for key in ("width_dots", "dots_per_metre", "paper_width_mm")], [512, 7087, 80])
        self.assertIn("Epson", profiles["tm-t88v"]["description"])
