"""What `serve --epos` makes of a request before it becomes a job."""
import socket
from contextlib import ExitStack, closing
from http.client import HTTPConnection

from live import LiveCase, wait_until
from test_epos_server import PATH, TEA, answer_in, envelope, request


class Listener(LiveCase):
    def serve(self, *flags):
        return super().serve("--epos", 0, "-p", "generic-80", *flags)

    def test_a_key_without_a_value_leaves_the_rest_of_the_query(self):
        server = self.serve()
        for query, code in ("devid=kitchen&debug", "DeviceNotFound"), ("1700000000&&devid=kitchen", "DeviceNotFound"), ("devid&timeout", ""):
            self.assertEqual(answer_in(request(server, envelope(TEA), f"{PATH}?{query}")[1])[0], code, query)
        self.assertEqual(len(server.texts()), 1)

    def test_an_sdk_that_goes_on_to_port_80_is_told_what_to_do(self):
        server = self.serve("--quiet")
        self.assertEqual(request(server, None, "/socket.io/1/?t=1", "GET", Host="till.local:8008")[0].status, 404)
        wait_until(lambda: 'connect("till.local:8008", 8008, ...), or use --epos 80' in server.said())

    def test_it_is_told_even_if_the_server_stops_at_once(self):
        server = self.serve()
        request(server, None, "/socket.io/1/?t=1", "GET")
        server.stop()
        self.assertIn(f'connect("{server.addresses["epos"]}", 8008', server.said())

    def test_an_sdk_that_finds_the_print_service_is_told_nothing(self):
        server = self.serve()
        with socket.create_connection(server.address_of("epos")) as client:
            client.sendall(f"GET /socket.io/1/ HTTP/1.1\r\n\r\nOPTIONS {PATH} HTTP/1.1\r\nConnection: close\r\n\r\n".encode())
            self.assertIn(b" 204 ", client.makefile("rb").read())
        server.stop()
        self.assertNotIn("SDK", server.said())

    def test_documents_print_in_the_order_sent_however_long_they_take_to_read(self):
        server = self.serve()
        with ExitStack() as stack:
            clients = [stack.enter_context(closing(HTTPConnection(*server.address_of("epos")))) for _ in range(3)]
            slow = '<vline-begin x="1"/><feed line="255"/><vline-end x="1"/>' * 10
            for client, body in zip(clients, [envelope(slow + TEA, printjobid="J"), envelope("", printjobid="J"), envelope("<text>Bun\n</text>")]):
                client.request("POST", PATH, body)
                self.assertEqual(answer_in(request(server, envelope(""))[1])[0], "")
            first, question, last = (answer_in(client.getresponse().read())[0] for client in clients)
        self.assertEqual((first, last, [text.split()[-1] for text in server.texts()]), ("", "", ["Tea", "Bun"]))
        self.assertIn(question, ["Printing", ""])
