"""A webhook and a mail server on loopback, which keep what they accept."""

import email
import email.policy
import threading
from http.server import BaseHTTPRequestHandler
from socketserver import StreamRequestHandler, TCPServer

SECRET = "hunter2"


class Webhook(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        status = 400 if self.server.unwanted in body else self.server.status
        if status < 300:
            self.server.got.append((self.headers, body))
        self.do_GET(status)

    def do_GET(self, status=200):
        self.send_response(status)
        self.send_header("Location", "/moved")
        self.end_headers()
        self.wfile.write(self.server.answer)

    def log_message(self, *args):
        pass


class Mail(StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        self.recipients = []
        for line in self.rfile:
            self.server.commands.append(line.decode().strip())
            self.wfile.write(self.answer(line[:4].upper(), line.decode()) + b"\r\n")

    def answer(self, verb, line):
        if verb == b"RCPT":
            name = line.partition("<")[2].partition("@")[0]
            if name in self.server.refused:
                return b"550 no such user"
            self.recipients.append(name)
        if verb == b"DATA":
            self.wfile.write(b"354 go on\r\n")
            data = b"".join(iter(self.rfile.readline, b".\r\n"))
            if self.server.unwanted in data:
                return b"554 looks like spam"
            message = email.message_from_bytes(data, policy=email.policy.default)
            self.server.got += [(name, message) for name in self.recipients]
        answers = {
            b"EHLO": b"250-mock\r\n250 AUTH PLAIN",
            b"AUTH": self.server.auth,
            b"QUIT": self.server.bye,
        }
        return answers.get(verb, b"250 ok")


def serving(handler):
    with TCPServer(("127.0.0.1", 0), handler) as server:
        server.got, server.unwanted = [], b"\0"
        server.status, server.answer = 200, b""
        server.commands, server.refused, server.auth, server.bye = [], {"left"}, b"235 ok", b"221 bye"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()
