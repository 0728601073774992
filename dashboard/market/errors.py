"""Failures whose message is written for the user and may be shown anywhere."""


class NordflowError(Exception):
    """Something went wrong, and the message says what."""


class BadInput(NordflowError, ValueError):
    """A parameter, option or file that cannot be used."""

    def __init__(self, parameter: str, problem: str) -> None:
        super().__init__(f"{parameter}: {problem}")
        self.parameter = parameter
        self.problem = problem


class NotPublished(NordflowError):
    """The source answered and has nothing for the time asked."""


class Unavailable(NordflowError):
    """Data that may well exist could not be had."""


class FetchFailed(Unavailable):
    """The source gave no usable answer."""


class Untrusted(FetchFailed):
    """The source's certificate is not one that this machine trusts."""


class Passing(FetchFailed):
    """A failure that a later try, or a smaller request, may not meet."""


class Unreachable(Passing):
    """No connection came about, so what was asked played no part."""


class TimedOut(Passing):
    """The source took the request and did not finish its answer in time."""


class Throttled(Passing):
    """The source wants no request for some seconds."""

    def __init__(self, problem: str, seconds: float) -> None:
        super().__init__(problem)
        self.seconds = seconds


class ArchiveError(Unavailable):
    """The archive cannot be read or written."""


def printable(text: str) -> str:
    """Text from outside must not start a line of its own, or steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def quoted(value: object) -> str:
    """A user's value for a message: on one line, and cut if long."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
