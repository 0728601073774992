"""Screens that ask at the same moment, from one light client, so that it is the server that is measured."""

import asyncio
import time
from dataclasses import dataclass
from urllib.parse import urlsplit

import pyarrow as pa


@dataclass(frozen=True)
class Heard:
    seconds: float
    status: int
    body: bytes
    is_packed: bool

    @property
    def is_drawn(self) -> bool:
        plain = (
            pa.CompressedInputStream(pa.py_buffer(self.body), "zstd").read() if self.is_packed else self.body
        )
        return self.status == 200 and b'"regions"' in plain and b'"broken":true' not in plain


class Screen:
    """One connection that is kept open, as a browser's is."""

    def __init__(self, url: str) -> None:
        self._address = urlsplit(url)

    async def __aenter__(self) -> "Screen":
        self._in, self._out = await asyncio.open_connection(self._address.hostname, self._address.port)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._out.close()

    async def get(self, path: str) -> Heard:
        began = time.perf_counter()
        self._out.write(
            f"GET {path} HTTP/1.1\r\nHost: localhost\r\nAccept-Encoding: zstd, gzip\r\n\r\n".encode()
        )
        first, *lines = (await self._in.readuntil(b"\r\n\r\n")).decode().lower().splitlines()
        headers = dict(line.split(": ", 1) for line in lines if line)
        body = await self._in.readexactly(int(headers["content-length"]))
        return Heard(
            time.perf_counter() - began,
            int(first.split()[1]),
            body,
            headers.get("content-encoding") == "zstd",
        )


def at_once(url: str, path: str, screens: int) -> tuple[float, list[Heard]]:
    """Seconds until the last has its answer, and what each heard."""

    async def one() -> Heard:
        async with Screen(url) as screen:
            return await screen.get(path)

    async def crowd() -> list[Heard]:
        return await asyncio.gather(*(one() for _ in range(screens)))

    began = time.perf_counter()
    heard = asyncio.run(crowd())
    return time.perf_counter() - began, heard
