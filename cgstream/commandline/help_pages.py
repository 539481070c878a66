"""Help pages in plain text, in which commands and flags stand in groups.

Typer groups by `rich_help_panel` only in its rich pages, which would take a tag's brackets for markup.
"""

import re
from typing import Any

from typer.core import TyperCommand, TyperGroup

RARE = "Rarely needed"

_RANGE = re.compile(r"(?:; )?(?:-?[0-9.]+<=?x<=?|x[<>]=?)-?[0-9.]+(?=\]$)")  # as in [default: 5; x>=0]


class GroupedCommand(TyperCommand):
    """A command whose help lists its arguments, then its everyday flags, then the rare ones."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:  # noqa: ANN401 - Typer's types are private
        return [piece.replace("{", "").replace("}", "") for piece in super().collect_usage_pieces(ctx)]

    def format_options(self, ctx: Any, formatter: Any) -> None:  # noqa: ANN401
        panels: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if not (record := parameter.get_help_record(ctx)):
                continue
            name, text = record[0], _RANGE.sub("", record[1]).removesuffix("[]").rstrip()
            if parameter.param_type_name == "argument":
                panels["Arguments"].append((name.split()[0].strip("[]."), text))  # without its Python type
            else:
                panels.setdefault(getattr(parameter, "rich_help_panel", None) or "Options", []).append(
                    (name, text)
                )
        _write_panels(panels, formatter)


class GroupedCommands(TyperGroup):
    """A list of commands by job, in the order in which they were added."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:  # noqa: ANN401
        panels: dict[str, list[tuple[str, str]]] = {}
        for name, command in self.commands.items():
            summary = " ".join((command.help or "").partition("\n\n")[0].split()).partition(". ")[0]
            panel = getattr(command, "rich_help_panel", None) or "Commands"
            panels.setdefault(panel, []).append(
                (name.ljust(max(map(len, self.commands))), summary.rstrip("."))
            )
        _write_panels(panels, formatter)


def _write_panels(panels: dict[str, list[tuple[str, str]]], formatter: Any) -> None:  # noqa: ANN401
    for title, rows in panels.items():
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows)
