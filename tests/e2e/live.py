"""A running `serve`, and hosts to talk to it."""
import json
import os
import re
import select
import signal
import socket
import subprocess
import time
import urllib.error
import urllib.request
from pathlib import Path

from emu import PROGRAM, Case

PATIENCE_S = 20
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)
    return result


def post_epos(server, elements, timeout_ms=60000, attributes=""):
    """Returns the answer's code, which is empty for success, and its status."""
    body = ('<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>'
            f'<epos-print xmlns="http://www.epson-pos.com/schemas/2011/03/epos-print" {attributes}>{elements}</epos-print></s:Body></s:Envelope>')
    url = f"http://{server.addresses['epos']}/cgi-bin/epos/service.cgi?devid=local_printer&timeout={timeout_ms}"
    with DIRECT.open(url, body.encode(), timeout=PATIENCE_S) as response:
        code, status = re.search(r' code="(\w*)" status="(\d+)"', response.read().decode()).groups()
    return code, int(status)


class Host:
    """One end of a socket, a pty or a serial line."""

    def __init__(self, handle):
        self.handle = handle

    def send(self, data):
        os.set_blocking(self.handle.fileno(), True)
        while data:
            data = data[os.write(self.handle.fileno(), data):]

    def read(self, count, timeout_s=PATIENCE_S):
        data = b""
        while len(data) < count and select.select([self.handle], [], [], timeout_s)[0]:
            if not (more := os.read(self.handle.fileno(), count - len(data))):
                break
            data += more
        return data

    def ask(self, query, count=1):
        self.send(query)
        return self.read(count)

    def is_silent(self):
        return not self.read(1, 0.15)

    def finish(self, timeout_s=PATIENCE_S):
        """Half-closes, and returns what comes before the printer closes."""
        self.handle.shutdown(socket.SHUT_WR)
        return self.read(1 << 20, timeout_s)

    def close(self):
        self.handle.close()


class Server:
    def __init__(self, case, *flags, wrapper=(), **options):
        self.case, self.out = case, case.folder / "out"
        self.errors = open(case.folder / "stderr", "ab")
        self.process = subprocess.Popen([*wrapper, PROGRAM, "serve", "--tcp", "0", "--http", "0", "--out", self.out, *map(str, flags)],
                                        stdout=subprocess.PIPE, **{"stderr": self.errors, **options})
        case.addCleanup(self.clean_up)
        self.addresses = json.loads(self.process.stdout.readline())

    def clean_up(self):
        status = self.stop() if self.process.returncode is None else 0
        self.process.stdout.close()
        self.errors.close()
        self.case.assertEqual(status, 0, self.said())

    def stop(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        try:
            return self.process.wait(PATIENCE_S)
        finally:
            self.process.kill()

    def said(self):
        return (self.case.folder / "stderr").read_text()

    def cpu_ticks(self):
        return sum(map(int, Path(f"/proc/{self.process.pid}/stat").read_text().split()[13:15]))

    def keep(self, handle):
        self.case.addCleanup(handle.close)
        return Host(handle)

    def address_of(self, name):
        host, port = self.addresses[name].rsplit(":", 1)
        return host.strip("[]"), int(port)

    def connect(self):
        connection = socket.create_connection(self.address_of("tcp"))
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return self.keep(connection)

    def open_pty(self):
        return self.keep(os.fdopen(os.open(self.addresses["pty"], os.O_RDWR | os.O_NOCTTY), "r+b", buffering=0))

    def send(self, data):
        """Closes without waiting for anything."""
        host = self.connect()
        host.send(data)
        host.close()

    def print(self, data):
        host = self.connect()
        host.send(data)
        replies = host.finish()
        host.close()
        return replies

    def open(self, path, body=None, method=None, **headers):
        request = urllib.request.Request(f"http://{self.addresses['http']}{path}", body,
                                         {name.replace("_", "-"): value for name, value in headers.items()}, method=method)
        try:
            return DIRECT.open(request, timeout=PATIENCE_S)
        except urllib.error.HTTPError as refusal:
            return refusal

    def status_of(self, path, body=None, **headers):
        with self.open(path, body, **headers) as response:
            return response.status

    def get(self, path):
        with self.open(path) as response:
            return json.load(response) if response.headers["Content-Type"] == "application/json" else response.read()

    def set(self, **conditions):
        assert self.status_of("/api/state", json.dumps(conditions).encode(), Content_Type="application/json") == 200

    def become(self, profile):
        """Returns the status and the answer."""
        with self.open("/api/printer", json.dumps({"profile": profile}).encode(), Content_Type="application/json") as response:
            return response.status, json.load(response)

    def ids(self, query=""):
        return [receipt["id"] for receipt in self.get(f"/api/receipts{query}")]

    def texts(self):
        return [path.with_suffix(".txt").read_text() for path in sorted(self.out.glob("*.png"))]

    def wait_for(self, count):
        wait_until(lambda: len(self.texts()) >= count)
        return self.texts()


class LiveCase(Case):
    def serve(self, *flags, **options):
        return Server(self, *flags, **options)
