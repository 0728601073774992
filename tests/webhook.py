"""A chat's webhook on loopback."""

import json
from collections import deque
from contextlib import contextmanager

from werkzeug import Request, Response

from tests.serving import serving

SECRET = "s3cret-path"


class Webhook:
    """`taken` are the messages that it accepted. Each of `faults` is a function that gives one status."""

    def __init__(self):
        self.taken, self.faults, self.url = [], deque(), ""

    def __call__(self, environ, start_response):
        request = Request(environ)
        sent = json.loads(request.data)
        status = self.faults.popleft()() if self.faults else 200
        if status == 200 and request.path == f"/{SECRET}":
            self.taken.append(sent)
        return Response(request.url, status)(environ, start_response)

    @property
    def titles(self):
        return [message["title"].removeprefix("Nordflow: ") for message in self.taken]


@contextmanager
def webhook():
    hook = Webhook()
    with serving(hook) as base:
        hook.url = f"{base.replace('http', 'json')}/{SECRET}"
        yield hook
