"""Compression: quick for data, which is new each time, and thorough but once for scripts and styles."""

import gzip
import threading
import zlib

from cachetools import LRUCache, cached
from flask import Flask, Response, request
from flask_compress import Compress

from dashboard.api.hosting.headers import is_static

_ALGORITHMS = ["zstd", "gzip"]
# Parquet, Excel and fonts are compressed already.
_TEXTS = [
    *("text/html", "text/css", "text/csv", "text/plain", "text/markdown", "text/javascript"),
    *("application/javascript", "application/json", "application/xml", "image/svg+xml"),
]


def compress(server: Flask) -> None:
    server.config.update(
        COMPRESS_REGISTER=False,
        COMPRESS_MIMETYPES=_TEXTS,
        COMPRESS_ALGORITHM=_ALGORITHMS,
        COMPRESS_ALGORITHM_STREAMING=_ALGORITHMS,
        COMPRESS_LEVEL=1,
        COMPRESS_ZSTD_LEVEL=1,
        COMPRESS_EVALUATE_CONDITIONAL_REQUEST=False,
    )
    afresh = Compress(server)

    @server.after_request
    def _compress(response: Response) -> Response:
        return _from_cache(response) if is_static() else afresh.after_request(response)


def _from_cache(response: Response) -> Response:
    response.vary.add("Accept-Encoding")
    if response.status_code != 200 or response.mimetype not in _TEXTS or not request.accept_encodings["gzip"]:
        return response
    response.direct_passthrough = False
    response.set_data(_packed(response.get_data()))
    response.content_encoding = "gzip"
    if tag := response.get_etag()[0]:
        response.set_etag(tag, weak=True)  # the same file, but not the same bytes
        response.make_conditional(request)
    return response


@cached(LRUCache(128), key=lambda content: (len(content), zlib.crc32(content)), lock=threading.Lock())
def _packed(content: bytes) -> bytes:
    return gzip.compress(content, 6, mtime=0)
