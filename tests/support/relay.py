"""A relay in front of a real Neo4j that spoils chosen commits, as a network or a server might.

Neo4j Community has no leaders, privileges or size limit, so their refusals can only be put on the
wire. The transaction is really rolled back, and all else passes untouched.
"""

import select
import socket
import struct
import threading
from contextlib import suppress
from urllib.parse import urlsplit

from metaplex.store.database import statement

COMMIT, ROLLBACK = b"\x00\x02\xb0\x12\x00\x00", b"\x00\x02\xb0\x13\x00\x00"
REPLY_LOST, COMMIT_LOST = "reply lost", "commit lost"


def _packed(text):
    """In its shortest form, as Neo4j sends text."""
    return bytes([0x80 + len(text)] if len(text) < 16 else [0xD0, len(text)]) + text


def failure(code, message):
    """Bolt's FAILURE message."""
    fields = dict(neo4j_code=code, code=code, message=message, gql_status="50N42", description="-")
    texts = (text.encode() for pair in fields.items() for text in pair)
    body = b"\xb1\x7f\xa5" + b"".join(map(_packed, texts))
    return struct.pack(">H", len(body)) + body + b"\x00\x00"


class Relay:
    def __init__(self, connection):
        self._port = urlsplit(connection.uri).port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.connection = connection._replace(
            uri=f"bolt://127.0.0.1:{self._listener.getsockname()[1]}"
        )
        self.faults = {}
        """For a query's name, what befalls the next commits that hold it."""
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                threading.Thread(target=self._pass_on, args=[client], daemon=True).start()

    def _pass_on(self, client):
        with (
            suppress(OSError),
            client,
            socket.create_connection(("127.0.0.1", self._port)) as server,
        ):
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            seen = set()
            while data := (end := select.select([client, server], [], [])[0][0]).recv(1 << 20):
                if end is server:
                    client.sendall(data)
                    continue
                seen |= {name for name in [*self.faults] if statement(name)[:70].encode() in data}
                fault = None
                if data in (COMMIT, ROLLBACK):
                    fault, seen = data == COMMIT and self._next_fault(seen), set()
                if fault == COMMIT_LOST:
                    return
                server.sendall(ROLLBACK if isinstance(fault, bytes) else data)
                if fault:
                    server.recv(1 << 20)
                    if fault == REPLY_LOST:
                        return
                    client.sendall(fault)

    def _next_fault(self, names):
        for name in names:
            with suppress(IndexError, KeyError):
                return self.faults[name].pop(0)
        return None
