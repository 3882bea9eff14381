"""`serve --epos`, as tills use it."""
import fcntl
import http.client
import os
import re
import resource
import socket
import ssl
import subprocess
import sys
import urllib.parse
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

from emu import run
from live import PATIENCE_S, LiveCase, wait_until
from test_epos import NAMESPACE, SAMPLES, document

PATH = "/cgi-bin/epos/service.cgi"
IDLE = 0x0F000016
TEA = "<text>Tea\n</text>"


def envelope(content, attributes="", **parameters):
    header = "".join(f"<{name}>{value}</{name}>" for name, value in parameters.items())
    return (f'<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Header><parameter {NAMESPACE}>{header}</parameter></s:Header>'
            f"<s:Body>{document(content, attributes).decode()}</s:Body></s:Envelope>").encode()


def answer_in(body):
    """The code, which is empty for success, and the status."""
    response = ElementTree.fromstring(body).find(".//{*}response")
    assert response.get("success") == ("false" if response.get("code") else "true")
    return response.get("code"), int(response.get("status"))


def request(server, body, path=PATH, method="POST", context=None, **headers):
    address = server.address_of("epos")
    client = (http.client.HTTPSConnection(*address, timeout=PATIENCE_S, context=context) if context
              else http.client.HTTPConnection(*address, timeout=PATIENCE_S))
    try:
        client.request(method, path, body, headers)
        response = client.getresponse()
        return response, response.read()
    finally:
        client.close()


def post(server, content, attributes="", **parameters):
    return answer_in(request(server, envelope(content, attributes, **parameters))[1])


class Epos(LiveCase):
    def serve(self, *flags, **options):
        return super().serve("--epos", 0, "-p", "generic-80", *flags, **options)

    def replay(self, server, name):
        """Sends a client's requests on one connection. Returns each status, with any answer."""
        results = []
        with socket.create_connection(server.address_of("epos"), PATIENCE_S) as connection:
            for each in re.split(rb"(?=(?:GET|POST|OPTIONS) /)", (SAMPLES / f"{name}.http").read_bytes())[1:]:
                connection.sendall(each)
                response = http.client.HTTPResponse(connection)
                response.begin()
                body = response.read()
                self.assertEqual(response.headers["Access-Control-Allow-Origin"], "http://localhost:8069")
                results.append(answer_in(body) if response.headers["Content-Type"] == "text/xml; charset=utf-8" else response.status)
        return results

    def test_real_clients_requests(self):
        server = self.serve()
        done, opened = ("", IDLE), ("", IDLE - 4)
        for name, results, receipt_count in [
            ("sdk-status-poll", [204, done], 0), ("sdk-device-connect", [404, 204, 404, done, 404, 204, done, 204, done], 1),
            ("odoo19-receipt", [done], 2), ("odoo19-test-button", [done], 3), ("odoo19.3-width-380", [done], 4),
            ("sdk-page-and-gray16", [204, done], 5), ("odoo19-drawer", [opened], 5), ("sdk-text-and-codes", [204, opened], 6),
        ]:
            self.assertEqual((self.replay(server, name), len(server.texts())), (results, receipt_count), name)
        self.assertEqual(server.texts()[0], "Hello from ePOSDevice\n[[cut]]\n")
        self.assertIn("epos-image-size", (server.out / "000004.jsonl").read_text())
        again = run("-p", "generic-80", "-f", "text", server.out / "000006.bin")
        self.assertEqual(again.stdout.decode(), server.texts()[5].removeprefix("[[pulse]]\n"))

    def test_only_raw_jobs_have_their_encoding_guessed(self):
        server = self.serve()
        self.assertEqual(post(server, "<text>ΨΩΜΙ\n</text>")[0], "")
        server.print("Crème brûlée\n".encode())
        self.assertEqual(server.stop(), 0)
        self.assertEqual(re.findall(r"(?m)warning: .*\[([\w-]+)\]$", server.said()), ["looks-like-utf8"])

    def test_a_fault_refuses_a_job_for_good(self):
        server = self.serve()
        for key, value, cure, code, bits in [
            ("paper", "out", "ok", "EPTR_REC_EMPTY", 0xF0000), ("cover", "open", "closed", "EPTR_COVER_OPEN", 0x20),
            ("head", "hot", "ok", "EPTR_AUTOMATICAL", 0x4000), ("head", "missing", "ok", "EPTR_UNRECOVERABLE", 0x2000),
            ("cutter", "jammed", "ok", "EPTR_CUTTER", 0x800),
        ]:
            server.set(**{key: value})
            self.assertEqual([post(server, TEA), post(server, "")], [(code, 0x0F00001C | bits)] * 2)
            server.set(**{key: cure})
        server.set(paper="near-end")
        self.assertEqual((post(server, "<text>last\n</text>"), server.texts()), (("", IDLE | 0x30000), ["last\n"]))

    def test_paper_that_runs_out_drops_the_rest(self):
        server = self.serve("--set", "roll_mm=20")
        self.assertEqual(post(server, TEA * 2000)[0], "EPTR_REC_EMPTY")
        server.set(paper="ok")
        self.assertEqual(post(server, "<text>next\n</text>")[0], "")
        self.assertEqual(server.texts()[-1], "next\n")
        self.assertLess("".join(server.texts()).count("Tea"), 7)

    def test_a_job_that_times_out_never_prints(self):
        server = self.serve("--idle", 600000)
        holder = server.connect()
        holder.ask(b"first\n\x1dr\1")
        self.assertEqual(post(server, TEA + "<command>1014010001</command>", timeout=50), ("EX_TIMEOUT", IDLE - 2))
        self.assertEqual(answer_in(request(server, envelope(TEA), PATH + "?timeout=50")[1])[0], "EX_TIMEOUT")
        with ThreadPoolExecutor() as pool:
            waiting = pool.submit(post, server, "<text>second\n</text>", printjobid="slow")
            wait_until(lambda: post(server, "", printjobid="slow")[0] == "Printing")
            holder.finish()
            self.assertEqual((waiting.result(), server.texts()), (("", IDLE), ["first\n", "second\n"]))

    def test_a_till_that_waits_is_answered_at_a_stop_and_one_that_left_does_no_harm(self):
        server = self.serve("--set", "button=down")
        with ThreadPoolExecutor() as pool:
            with socket.create_connection(server.address_of("epos")) as leaver:
                body = envelope(TEA, printjobid="left", timeout=100)
                leaver.sendall(f"POST {PATH} HTTP/1.1\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body)
            wait_until(lambda: post(server, "", printjobid="left")[0] == "EX_TIMEOUT")
            waiting = pool.submit(post, server, TEA, printjobid="waits")
            wait_until(lambda: post(server, "", printjobid="waits")[0] == "Printing")
            self.assertEqual((server.stop(), waiting.result()[0], server.texts()), (0, "EX_BADPORT", []))

    def test_a_job_that_has_printed_does_not_time_out_on_a_slow_disk(self):
        server = self.serve("--idle", 600000)
        folder = os.open(server.out, os.O_RDONLY)
        self.addCleanup(os.close, folder)
        fcntl.flock(folder, fcntl.LOCK_EX)
        with ThreadPoolExecutor() as pool:
            printed = pool.submit(post, server, TEA, timeout=1500)
            wait_until(lambda: server.get("/api/state")["rows"])
            server.connect().ask(b"holds the printer\x10\4\1")
            later = post(server, TEA, timeout=1500)[0]
            fcntl.flock(folder, fcntl.LOCK_UN)
            self.assertEqual((later, printed.result()[0], server.texts()), ("EX_TIMEOUT", "", ["Tea\n"]))

    def test_a_job_that_a_full_disk_refuses_never_appears(self):
        server = self.serve(stderr=subprocess.DEVNULL)
        soft, hard = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (10, hard))
        self.assertEqual([post(server, content, timeout=5000)[0] for content in ((TEA + "<cut/>") * 3, TEA, "")], ["PrintSystemError"] * 3)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (soft, hard))
        wait_until(lambda: not post(server, "")[0])
        self.assertEqual((post(server, "<text>next\n</text>")[0], server.texts(), server.ids()), ("", ["next\n"], [1]))
        self.assertEqual(len(list(server.out.iterdir())), 4)

    def test_a_printer_that_was_left_deselected_still_prints(self):
        server = self.serve()
        server.print(b"\x1b=\2shown on the display")
        self.assertEqual([post(server, TEA)[0], post(server, TEA)[0], server.texts()], ["", "", ["Tea\n"] * 2])
        self.assertEqual([path.read_bytes()[:2] for path in sorted(server.out.glob("*.bin"))], [b"\x1b=", b"\x1b@"])

    def test_job_ids(self):
        server = self.serve()
        body = request(server, envelope(TEA, printjobid="a&amp;&lt;1"))[1]
        self.assertEqual(ElementTree.fromstring(body).find(".//{*}printjobid").text, "a&<1")
        server.set(cover="open")
        post(server, TEA, printjobid="b")
        server.set(cover="closed")
        self.assertEqual([post(server, "", printjobid=name)[0] for name in ("a&amp;&lt;1", "b", "c")], ["", "EPTR_COVER_OPEN", "JobNotFound"])

    def test_force_opens_the_drawer_of_an_offline_printer(self):
        server = self.serve()
        self.assertEqual(post(server, "<pulse/>", 'force="true"'), ("PrintSystemError", IDLE - 2))
        server.set(paper="out")
        self.assertEqual(post(server, "<pulse/>" + TEA, 'force="true"')[0], "")
        self.assertEqual(server.get("/api/state")["drawer"], "open")
        server.set(paper="ok")
        self.assertEqual((post(server, "<text>next\n</text>")[0], "".join(server.texts()).count("Tea")), ("", 0))

    def test_force_that_the_sdk_leaves_on_after_recover_loses_no_sale(self):
        server, forced = self.serve(), 'force="true"'
        server.set(cutter="jammed")
        self.assertEqual([post(server, TEA, forced)[0], post(server, "<recovery/>", forced)[0]], ["EPTR_CUTTER", ""])
        self.assertEqual([post(server, elements, forced)[0] for elements in (TEA, "<pulse/>")], ["", ""])
        self.assertEqual(("".join(server.texts()).count("Tea"), server.get("/api/state")["drawer"]), (1, "open"))
        server.set(paper="out")
        self.assertEqual(post(server, "<pulse/>" + TEA, forced)[0], "EPTR_REC_EMPTY")
        server.set(paper="ok")
        self.assertIn("printer.force = false", server.said())

    def test_bad_requests_print_nothing(self):
        server = self.serve()
        self.assertEqual([post(server, TEA + "\n<txt/>")[0], post(server, TEA, devid="kitchen")[0], post(server, TEA + " " * (4 << 20))[0]],
                         ["SchemaError", "DeviceNotFound", "RequestEntityTooLarge"])
        self.assertIn("line 3: <txt> is not an element", server.said())
        self.assertEqual((post(server, ""), server.texts()), (("", IDLE), []))

    def test_a_limit_of_the_printers_is_no_success(self):
        server = self.serve("--max-length", 1)
        self.assertEqual(post(server, TEA * 400)[0], "PrintSystemError")
        server.stop()

    def test_forms_chunks_and_prefixes(self):
        server = self.serve()
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        for body, path in [(envelope("<text>1+1\n</text>"), PATH), (urllib.parse.urlencode({"printdata": envelope("<text>1+1\n</text>")}), PATH),
                           (iter([b"\n", document("<text>1+1\n</text>")]), "/p/7" + PATH)]:
            self.assertEqual(answer_in(request(server, body, path, **form)[1])[0], "")
        self.assertEqual(server.texts(), ["1+1\n"] * 3)

    def test_tills_at_once_each_get_a_receipt(self):
        server = self.serve()
        with ThreadPoolExecutor(20) as pool:
            self.assertEqual(set(pool.map(lambda number: post(server, f"<text>{number}\n</text>")[0], range(20))), {""})
        self.assertEqual(sorted(map(int, server.texts())), list(range(20)))

    def test_origins(self):
        server = self.serve("--allow-origin", "https://Shop.example:443/")
        for origin in "https://evil.example", "http://shop.example", "null", "http://localhost.evil.example", "http://127.0.0.1.evil.example":
            for method in "OPTIONS", "POST":
                response = request(server, envelope(TEA), method=method, Origin=origin)[0]
                self.assertEqual((response.status, response.headers["Access-Control-Allow-Origin"]), (403, None))
            self.assertEqual(server.said().count(f"--allow-origin {origin}\n"), 1)
        for origin in "https://shop.example", "http://127.0.0.2:8069", "https://[::1]", "http://pos.localhost:3000":
            self.assertEqual(request(server, envelope(TEA), Origin=origin)[0].headers["Access-Control-Allow-Origin"], origin)
        self.assertEqual(len(server.texts()), 4)

    def test_it_offers_nothing_else(self):
        server = self.serve()
        self.assertEqual([request(server, None, path, "GET")[0].status for path in ("/", PATH, "/api/state", "/api/receipts", "/app.js")],
                         [200, 200, 404, 404, 404])
        self.assertEqual(server.status_of(PATH, envelope(TEA)) // 100, 4)

    def certificate(self, name):
        paths = self.folder / f"{name}.crt", self.folder / f"{name}.key"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-subj", "/CN=printer",
                        "-addext", "subjectAltName=IP:127.0.0.1", "-out", paths[0], "-keyout", paths[1]], check=True, capture_output=True)
        return paths

    def test_https(self):
        certificate, key = self.certificate("own")
        server = self.serve("--tls-cert", certificate, "--tls-key", key)
        self.assertEqual(answer_in(request(server, envelope(TEA + " " * 300000), context=ssl.create_default_context(cafile=certificate))[1]), ("", IDLE))
        for context, words in (ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), "accept the certificate"), (None, "plain HTTP to the HTTPS port"):
            self.assertRaises((OSError, http.client.HTTPException), request, server, envelope(TEA), context=context)
            wait_until(lambda: words in server.said())
        self.assertEqual(server.texts(), ["Tea\n"])

    def test_tls_on_the_plain_port_gets_a_message(self):
        server = self.serve()
        self.assertRaises((ssl.SSLError, ConnectionError), request, server, envelope(TEA), context=ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT))
        wait_until(lambda: "give --tls-cert" in server.said())

    def test_bad_flags(self):
        (certificate, key), other_key = self.certificate("own"), self.certificate("other")[1]
        for flags, words in [(["--tls-cert", certificate], "go together"), (["--tls-cert", key, "--tls-key", key], "--tls-cert"),
                             (["--tls-cert", certificate, "--tls-key", other_key], "mismatch"), (["--allow-origin", "shop.example"], "a scheme"),
                             (["--tls-cert", self.folder / "none", "--tls-key", key], "No such file")]:
            self.assert_exit(run("serve", "--epos", 0, "--out", self.folder / "out", *flags), 2, words)
        self.assert_exit(run("serve", "--tcp", 0, "--allow-origin", "*", "--out", self.folder / "out"), 2, "need --epos")

    def test_run_gives_its_command_the_address(self):
        till = ("import http.client, os, sys; client = http.client.HTTPConnection(os.environ['ESCPOS_EPOS']);"
                f"client.request('POST', '{PATH}', sys.argv[1]); sys.exit(b'success=\"true\"' not in client.getresponse().read())")
        self.assert_exit(run("run", "--epos", 0, "--out", self.folder, "--", sys.executable, "-c", till, envelope(TEA).decode()), 0)
        self.assertEqual((self.folder / "000001.txt").read_text(), "Tea\n")
