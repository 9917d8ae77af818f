"""A name server on loopback, in place of Docker's."""

import socketserver
import struct
import threading

_HEADER_BYTES = 12
_A_RECORD = 1
_FOUND, _NO_SUCH_NAME = 0x8180, 0x8183
# The question's name by a pointer to it, then type A, class IN, 600 s to live, and the address.
_LOOPBACK_ANSWER = struct.pack("!HHHIH4B", 0xC000 + _HEADER_BYTES, _A_RECORD, 1, 600, 4, 127, 0, 0, 1)


class NameServer(socketserver.UDPServer):
    """Each name in `known` is at 127.0.0.1, and no other exists. Names have no dots."""

    def __init__(self, names):
        super().__init__(("127.0.0.1", 0), socketserver.BaseRequestHandler)
        self.port = self.server_address[1]
        self.known = set(names)

    def start(self):
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def stop(self):
        self.shutdown()
        self.server_close()

    def finish_request(self, request, client_address):
        query, connection = request
        question = query[_HEADER_BYTES:]
        name, (kind, _) = question[1 : 1 + question[0]].decode(), struct.unpack("!HH", question[-4:])
        answers = [_LOOPBACK_ANSWER] if name in self.known and kind == _A_RECORD else []
        header = struct.pack("!5H", _FOUND if name in self.known else _NO_SUCH_NAME, 1, len(answers), 0, 0)
        connection.sendto(b"".join([query[:2], header, question, *answers]), client_address)
