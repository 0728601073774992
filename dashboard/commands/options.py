"""The options that commands share, made from the table of settings."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any

import click

from dashboard.settings import Settings, variable

Action = Callable[..., None]


def with_settings(*scopes: str) -> Callable[[Action], Action]:
    """Give a command the options of all commands and of `scopes`, and pass it `Settings` first."""
    chosen = [setting for setting in fields(Settings) if setting.metadata["scope"] in ("all", *scopes)]

    def decorate(action: Action) -> Action:
        @wraps(action)
        def run(**arguments: Any) -> None:
            given = {setting.name: arguments.pop(setting.name) for setting in chosen}
            action(Settings.from_environment(**given), **arguments)

        command: Action = run
        for setting in reversed(chosen):
            is_flag = setting.type is bool
            shown = ",".join(setting.default) if isinstance(setting.default, tuple) else setting.default
            default = f"; default {shown}" if shown else ""
            command = click.option(
                f"--{setting.name.replace('_', '-')}",
                default=None,
                help=f"{setting.metadata['help']} [{variable(setting.name)}{default}]",
                **({"is_flag": True} if is_flag else {"type": setting.metadata["type"], "metavar": "VALUE"}),
            )(command)
        return command

    return decorate


def with_variables(command: click.Command) -> click.Command:
    """Let a command's own options, too, be given as `NORDFLOW_<OPTION>`."""
    settings = {setting.name for setting in fields(Settings)}
    for option in command.params:
        if isinstance(option, click.Option) and option.name not in settings:
            option.envvar = variable(option.opts[0].removeprefix("--").replace("-", "_"))
    return command
