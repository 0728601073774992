"""One short file a page: read the URL, call, draw."""
