"""The HTTP API."""
import json
from concurrent.futures import ThreadPoolExecutor

from emu import CUT, job
from live import LiveCase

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

    def test_the_newest_of_many(self):
        server = self.serve("--quiet")
        server.print(job(b"x\n", CUT) * 450)
        (server.out / "000449.png").unlink()
        for after in 0, 210, 440:
            self.assertEqual([receipt["id"] for receipt in server.get(f"/api/receipts?after={after}")], [*range(after + 1, 449), 450])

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
        self.assertFalse(server.get("/api/receipts/2/inspection")["as_printed"])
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
        self.assertEqual(server.status_of("/api/print", bytes((4 << 20) + 1)), 413)
        self.assertEqual(server.status_of("/api/print?input=hex", b"1b zz"), 400)
