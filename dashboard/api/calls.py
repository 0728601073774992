"""A request to this server, written out for a person to paste."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath
from urllib.parse import urlencode

from dashboard.market.headers import WARNING_HEADER
from dashboard.settings import variable

_PASSWORD = variable("password")


@dataclass(frozen=True)
class Call:
    path: str
    parameters: Mapping[str, str]

    @property
    def href(self) -> str:
        return f"{self.path}?{urlencode(self.parameters, safe=':,')}"

    @property
    def is_download(self) -> bool:
        return PurePosixPath(self.path).suffix not in ("", ".json")

    def as_curl(self, base: str, needs_password: bool) -> str:
        lines = [f"curl --fail-with-body --compressed --get {shlex.quote(base + self.path)}"]
        lines += [f"--data-urlencode {shlex.quote(f'{k}={v}')}" for k, v in self.parameters.items()]
        if needs_password:
            lines.append(f'--user "desk:${_PASSWORD}"')
        if self.is_download:  # the server's name for the file tells if it is demo data or incomplete
            lines.append("--remote-name --remote-header-name")
        return " \\\n  ".join(lines)

    def as_python(self, base: str, needs_password: bool) -> str:
        imports, reading = self._reading()
        return "\n".join(
            [
                f"import {', '.join([*imports, *(['os'] if needs_password else []), 'requests'])}",
                "",
                "reply = requests.get(",
                f"    {base + self.path!r},",
                "    params={",
                *(f"        {name!r}: {value!r}," for name, value in self.parameters.items()),
                "    },",
                *([f"    auth=('desk', os.environ[{_PASSWORD!r}].encode()),"] if needs_password else []),
                ")",
                "reply.raise_for_status()",
                f"print(reply.headers.get({WARNING_HEADER!r}, 'No warnings'))",
                reading,
            ]
        )

    def _reading(self) -> tuple[list[str], str]:
        """The modules and the line that make use of the reply."""
        file = PurePosixPath(self.path)
        if not self.is_download:
            return ["pandas"], "frame = pandas.DataFrame(reply.json()['data'])"
        if file.suffix == ".parquet":
            return ["io", "pandas"], "frame = pandas.read_parquet(io.BytesIO(reply.content))"
        name = "name = reply.headers['Content-Disposition'].partition('filename=')[2].strip('\"')"
        return ["pathlib"], f"{name}\npathlib.Path(name).write_bytes(reply.content)"
