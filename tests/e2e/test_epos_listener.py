"""What `serve --epos` makes of a request before it becomes a job."""
from live import LiveCase
from test_epos_server import PATH, TEA, answer_in, envelope, request


class Listener(LiveCase):
    def serve(self, *flags):
        return super().serve("--epos", 0, "-p", "generic-80", *flags)

    def test_a_key_without_a_value_leaves_the_rest_of_the_query(self):
        server = self.serve()
        for query, code in ("devid=kitchen&debug", "DeviceNotFound"), ("1700000000&&devid=kitchen", "DeviceNotFound"), ("devid&timeout", ""):
            self.assertEqual(answer_in(request(server, envelope(TEA), f"{PATH}?{query}")[1])[0], code, query)
        self.assertEqual(len(server.texts()), 1)
