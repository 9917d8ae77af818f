"""A TCP proxy on loopback that delivers every request, and loses the replies that it is told to."""

import socket
import threading
from contextlib import suppress

from tests.support.programs import free_port


class LossyProxy:
    """`loses` is asked about each request. Its reply is then lost: by a hang-up, or else by silence."""

    def __init__(self, server_port, *, edit_reply=bytes):
        self.port = free_port()
        self.loses = _nothing
        self.hangs_up = True
        self.lost = 0
        self.server_port = server_port
        self._edit_reply = edit_reply
        self._listener = socket.create_server(("127.0.0.1", self.port))
        self._sockets = {self._listener}

    def __enter__(self):
        _in_background(self._accept)
        return self

    def __exit__(self, *_):
        self._close(*self._sockets.copy())

    def heal(self):
        self.loses = _nothing

    def _accept(self):
        with suppress(OSError):
            while True:
                _in_background(self._serve, self._listener.accept()[0])

    def _serve(self, client):
        server, doomed = socket.socket(), threading.Event()
        self._sockets.update((client, server))
        with suppress(OSError):
            server.connect(("127.0.0.1", self.server_port))
            for side in (client, server):
                side.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            _in_background(self._pass_replies, server, client, doomed)
            while request := client.recv(65_536):
                if self.loses(request):
                    doomed.set()
                server.sendall(request)
        self._close(client, server)

    def _pass_replies(self, server, client, doomed):
        with suppress(OSError):
            while reply := server.recv(65_536):
                if not doomed.is_set():
                    client.sendall(self._edit_reply(reply))
                    continue
                self.lost += 1
                if self.hangs_up:
                    break
        self._close(client, server)

    def _close(self, *sockets):
        for each in sockets:
            self._sockets.discard(each)
            # Closing alone does not wake a thread that is reading.
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()


def _nothing(_request):
    return False


def _in_background(function, *arguments):
    threading.Thread(target=function, args=arguments, daemon=True).start()
