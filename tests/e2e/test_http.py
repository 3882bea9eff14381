"""The HTTP API."""
import json
import os
import shutil
import socket
import urllib.parse
from concurrent.futures import ThreadPoolExecutor

from emu import CUT, Paper, job, run
from live import PATIENCE_S, LiveCase, wait_until
from test_epos_server import post

JSON = {"Content_Type": "application/json"}


class Api(LiveCase):
    def test_state_changes_whole_or_not_at_all(self):
        server = self.serve()
        before = server.get("/api/state")
        for body, headers, status in [(b'{"cover":"open","paper":"wet"}', JSON, 400), (b"[]", JSON, 400), (b'{"roll_mm":1.5}', JSON, 400),
                                      (b'{"cover":"open"}', {}, 415), (json.dumps(before).encode(), JSON, 200)]:
            self.assertEqual(server.status_of("/api/state", body, **headers), status)
        self.assertEqual(server.get("/api/state"), before)
        server.set(roll_mm=50, drawer="open")
        self.assertEqual(server.get("/api/state"), {**before, "roll_mm": 50, "drawer": "open"})

    def test_receipts(self):
        server = self.serve()
        server.print(job(b"one\n", CUT, b"two\n", CUT, b"three\n"))
        for query, ids in ("", [1, 2, 3]), ("?after=1&wait=9", [2, 3]), ("?limit=1", [3]), ("?after=3&wait=0.05", []):
            self.assertEqual([receipt["id"] for receipt in server.get(f"/api/receipts{query}")], ids)
        for kind in "png", "txt", "bin", "jsonl":
            self.assertEqual(server.get(f"/api/receipts/2.{kind}"), (server.out / f"000002.{kind}").read_bytes())
        for path, status in ("/4.png", 404), ("/../stderr", 404), ("/1.exe", 404), ("?after=x", 400), ("/1/inspection?profile=./a.ini", 400):
            self.assertEqual(server.status_of(f"/api/receipts{path}"), status)

    def test_a_key_without_a_value_leaves_the_rest_of_the_query(self):
        server = self.serve()
        server.print(job(b"one\n", CUT, b"two\n"))
        for query in "?after=1&debug", "?debug&after=1", "?&&after=1&", "?=5&after=1", "?wait&q=two":
            self.assertEqual(server.ids(query), [2], query)

    def test_the_newest_of_many(self):
        server = self.serve("--quiet")
        server.print(job(b"x\n", CUT) * 450)
        (server.out / "000449.png").unlink()
        for after in 0, 210, 440:
            self.assertEqual([receipt["id"] for receipt in server.get(f"/api/receipts?after={after}")], [*range(after + 1, 449), 450])

    def test_a_list_has_no_gaps_while_receipts_appear(self):
        server, ids = self.serve("-q"), []
        server.send((b"sale\n" + CUT) * 3000)
        while len(ids) < 3000:
            ids = server.ids()
            self.assertEqual(set(range(1, len(ids) + 1)) - set(ids), set())

    def test_waiting_for_a_receipt(self):
        server = self.serve()
        with ThreadPoolExecutor() as pool:
            waiting = pool.submit(server.get, "/api/receipts?after=0&wait=60")
            self.assertTrue(server.connect().is_silent() and not waiting.done())
            server.print(b"one\n")
            self.assertEqual(waiting.result(), [{"id": 1}])

    def test_events_stream_and_listeners_may_leave(self):
        server = self.serve()
        for _ in range(200):
            self.assertEqual(server.status_of("/api/events"), 200)
        with server.open("/api/events") as stream:
            server.print(job("10 04 04"))
            line = next(line for line in stream if line.startswith(b"data: "))
        self.assertLessEqual({"event": "reply", "hex": "12", "to": "DLE EOT"}.items(), json.loads(line[6:]).items())

    def test_inspection_ties_dots_to_commands(self):
        server = self.serve()
        server.print(job("1b 61 02", b"A\n", CUT, b"B\n"))
        first = server.get("/api/receipts/1/inspection")
        self.assertEqual((first["cells"], first["as_printed"]), ([[3, 372, 0, 12, 24]], True))
        self.assertTrue(server.get("/api/receipts/2/inspection")["as_printed"])
        self.assertEqual(server.get("/api/receipts/1/inspection?profile=my-e3")["warnings"][0]["code"], "unknown-command")

    def test_foreign_pages_are_refused(self):
        server = self.serve()
        own = server.addresses["http"]
        for headers, status in [({"Origin": f"http://{own}"}, 200), ({"Host": "localhost:1"}, 200), ({"Origin": "http://example.com"}, 403),
                                ({"Origin": "null"}, 403), ({"Origin": "http://127.0.0.1:1"}, 403), ({"Host": "example.com"}, 403),
                                ({"Host": "127.0.0.1.example.com"}, 403), ({"Host": "localhost:1@example.com"}, 403)]:
            with self.subTest(headers):
                self.assertEqual(server.status_of("/api/state", b"{}", **JSON, **headers), status)

    def test_the_page_has_a_strict_policy_and_uploads_a_cap(self):
        server = self.serve()
        with server.open("/") as page:
            self.assertIn("default-src 'none'", page.headers["Content-Security-Policy"])
            self.assertNotIn("unsafe", page.headers["Content-Security-Policy"])
        with server.open("/api/print", bytes((4 << 20) + 1)) as refusal:
            self.assertEqual((refusal.status, refusal.headers["Content-Type"], json.load(refusal)),
                             (413, "application/json", {"error": "the body is over 4 MB"}))
        self.assertEqual(server.status_of("/api/print?input=hex", b"1b zz"), 400)

    def test_abandoned_waits_free_their_places(self):
        server = self.serve()
        for _ in range(140):
            with socket.create_connection(server.address_of("http")) as client:
                client.sendall(b"GET /api/receipts?wait=600 HTTP/1.1\r\nHost: localhost\r\n\r\n")
        wait_until(lambda: server.status_of("/api/receipts?wait=0.001") == 200)

    def test_held_jobs_are_listed_with_the_cause(self):
        server = self.serve("--idle", 60000)
        server.connect().ask(job(b"first\n", "1d 72 01"))
        with server.open("/api/print?input=auto", b"1b 40 48 69 0a") as answer:
            self.assertEqual(json.load(answer)["bytes"], 5)
        self.assertEqual(server.get("/api/state")["held"], [{"from": "upload", "bytes": 5, "why": "turn"}])
        server.set(cover="open")
        self.assertEqual(server.get("/api/state")["held"], [{"from": "upload", "bytes": 5, "why": "fault"}])
        server.set(cover="closed")


class Keeping(LiveCase):
    def test_search_ignores_letter_case_in_any_script_and_takes_text_as_text(self):
        server = self.serve("--encoding", "utf-8")
        server.print(b"".join(f"{text}\n".encode() + CUT for text in ["Café 3.20", "ЧАЙ 3x20", "CAFÉ (large)"]))
        for text, ids in ("café", [1, 3]), ("чай", [2]), ("3.20", [1]), ("é (L", [3]), ("tea", []), ("", [1, 2, 3]):
            self.assertEqual(server.ids(f"?q={urllib.parse.quote(text)}"), ids)
        self.assertEqual((server.ids("?q=caf&limit=1"), server.ids("?q=caf&before=3")), ([3], [1]))
        self.assertEqual(server.status_of("/api/receipts?q=%ff"), 400)

    def test_a_wait_with_a_search_passes_over_other_receipts(self):
        server = self.serve()
        with ThreadPoolExecutor() as pool:
            waiting = pool.submit(server.ids, "?q=TWO&wait=60")
            for text in b"one\n", b"two\n":
                server.print(text)
            self.assertEqual(waiting.result(), [2])

    def test_delete_removes_only_receipts_and_numbering_carries_on(self):
        server = self.serve()
        server.print(job(b"x\n", CUT) * 3)
        (server.out / "logo.png").write_text("mine")
        for query, headers, status in ("?q=x", {}, 400), ("?2", {}, 400), ("", {"Origin": "http://example.com"}, 403):
            self.assertEqual((server.status_of(f"/api/receipts{query}", method="DELETE", **headers), server.ids()), (status, [1, 2, 3]))
        self.assertEqual((server.status_of("/api/receipts", method="DELETE"), server.ids()), (200, []))
        self.assertEqual([path.name for path in server.out.glob("[!.]*")], ["logo.png"])
        server.stop()
        server = self.serve()
        server.print(b"x\n")
        self.assertEqual(server.ids(), [4])

    def test_keep_leaves_the_newest(self):
        server = self.serve("--keep", 3, "--quiet")
        server.print(job(b"x\n", CUT) * 50)
        self.assertEqual((server.ids(), len(list(server.out.iterdir()))), ([48, 49, 50], 12))
        server.stop()
        self.assertEqual(self.serve("--keep", 1).ids(), [50])

    def test_keep_counts_what_others_add_and_remove(self):
        first, second = self.serve("--keep", 500, "--quiet"), self.serve("--quiet")
        first.print(job(b"x\n", CUT) * 500)
        for number in 200, 300:
            (first.out / f"{number:06}.png").unlink()
        first.print(b"x\n")
        self.assertEqual((first.ids()[0], len(first.ids())), (1, 499))
        second.print(job(b"y\n", CUT) * 10)
        first.print(b"x\n")
        self.assertEqual((first.ids()[0], len(first.ids())), (11, 500))
        moved = first.out.rename(self.folder / "moved")
        shutil.copytree(moved, first.out, ignore=shutil.ignore_patterns("0004*"))
        first.print(b"x\n")
        self.assertEqual((first.ids()[0], len(first.ids())), (11, 401))

    def test_two_servers_that_keep_lose_none_of_the_newest(self):
        servers = [self.serve("--keep", 300, "--quiet") for _ in range(2)]
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda server: [server.print(job(b"x\n", CUT) * 10) for _ in range(30)], servers))
        self.assertEqual((servers[0].ids(), len(list(servers[0].out.iterdir()))), ([*range(301, 601)], 1200))

    def test_no_number_is_used_again_while_the_folder_is_emptied(self):
        first, second = self.serve(), self.serve("--quiet")
        first.print(b"x\n")
        second.print(job(b"y\n", CUT) * 5)
        (first.out / ".last-number").write_text("6\n")
        (first.out / "000002.png").unlink()
        first.print(b"x\n")
        self.assertEqual(first.ids(), [1, 3, 4, 5, 6, 7])

    def test_after_finds_what_another_server_has_kept(self):
        (self.folder / "out").mkdir()
        (self.folder / "out/.last-number").write_text("999\n")
        first, second = self.serve("--keep", 2), self.serve("--keep", 2)
        first.print(job(b"x\n", CUT))
        second.print(job(b"y\n", CUT) * 5)
        self.assertEqual(first.ids("?after=1000"), [1004, 1005])


class ChangingPrinter(LiveCase):
    def widths(self, server):
        return [Paper.from_png(path.read_bytes()).width for path in sorted(server.out.glob("*.png"))]

    def test_the_next_receipt_is_the_new_printers_on_the_same_connection(self):
        server, data = self.serve("--idle", 60000, "--set", "paper=near-end"), job(b"text\n", CUT, "1d 72 01")
        till = server.connect()
        till.ask(job("1c 71 01 0100 0100", b"\xff" * 8, data))
        status, answer = server.become("generic-80")
        self.assertEqual((status, answer, answer["pending"]), (200, server.get("/api/printer"), False))
        till.ask(data)
        self.assertEqual((server.out / "000002.png").read_bytes(), run("-p", "generic-80", stdin=data).stdout)
        till.ask(job("1c 70 01 00", data))
        self.assertEqual((server.get("/api/state")["paper"], server.texts()[2]), ("near-end", "[[image 8x8]]\ntext\n[[cut]]\n"))

    def test_jobs_print_on_the_printer_that_they_were_sent_to(self):
        server = self.serve("--idle", 60000)
        till = server.connect()
        till.ask(job(b"half", "10 04 01"))
        self.assertLessEqual({"profile": "generic-80", "pending": True}.items(), server.become("generic-80")[1].items())
        server.send(b"after\n")
        till.send(b" done\n")
        till.finish()
        self.assertEqual((server.wait_for(2), self.widths(server)), (["half done\n", "after\n"], [384, 576]))

    def test_only_a_built_in_name_will_do(self):
        server = self.serve()
        for name in "nonesuch", str(self.write("mine.ini", run("profiles", "generic-80").stdout)), 5:
            self.assertEqual(server.become(name)[0], 400)
        self.assertEqual(server.get("/api/printer")["profile"], "generic-58")


class SlowWork(LiveCase):
    """A pipe in place of a receipt's file holds a request for as long as the test likes."""

    def stall(self, server, name):
        (server.out / name).unlink()
        os.mkfifo(server.out / name)

    def test_the_printer_works_while_a_request_reads(self):
        server = self.serve("--epos", 0)
        for number, (kind, path) in enumerate([("txt", "?q=one"), ("png", "/{}.pdf"), ("png", "/{}.svg"), ("bin", "/{}/inspection")]):
            server.print(job(b"one\n", CUT))
            file = server.out / f"{2 * number + 1:06}.{kind}"
            contents, path = file.read_bytes(), "/api/receipts" + path.format(2 * number + 1)
            wanted = server.get(path)
            self.stall(server, file.name)
            with ThreadPoolExecutor() as pool:
                slow = pool.submit(server.get, path)
                with open(file, "wb") as pipe:
                    self.assertEqual(server.print(job("10 04 01", b"two\n", "1d 72 01")), b"\x16\0")
                    self.assertEqual((post(server, "")[0], server.get("/api/state")["online"], slow.done()), ("", True, False))
                    pipe.write(contents)
                self.assertEqual(slow.result(), wanted)

    def test_a_stop_answers_what_is_being_worked_on(self):
        server = self.serve()
        server.print(b"one\n")
        self.stall(server, "000001.txt")
        with ThreadPoolExecutor() as pool:
            slow = pool.submit(server.ids, "?q=one")
            with open(server.out / "000001.txt", "wb") as pipe:
                server.process.terminate()
                pipe.write(b"one\n")
            self.assertEqual((slow.result(), server.process.wait(PATIENCE_S)), ([1], 0))

    def test_the_printer_may_be_replaced_under_an_inspection(self):
        server = self.serve()
        server.print(job("1c 71 01 0100 0100", b"\xff" * 8, CUT))
        server.print(job("1c 70 01 00", CUT))
        contents = (server.out / "000001.png").read_bytes()
        self.stall(server, "000001.png")
        with ThreadPoolExecutor() as pool:
            slow = pool.submit(server.get, "/api/receipts/1/inspection")
            with open(server.out / "000001.png", "wb") as pipe:
                self.assertFalse(server.become("generic-80")[1]["pending"])
                pipe.write(contents)
            self.assertTrue(slow.result()["as_printed"])

    def test_json_has_a_small_limit(self):
        self.assertEqual(self.serve().status_of("/api/state", b"{}" + b" " * (16 << 10), **JSON), 413)
