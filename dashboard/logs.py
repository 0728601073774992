"""One readable line per event, on standard error."""

import logging


def start_logging() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("nordflow").setLevel(logging.INFO)
    # A short queue of requests is how a busy desk looks, not a fault.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
