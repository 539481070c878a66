"""The flags of the commands that serve a page."""

from typing import Annotated

import typer

PortOption = Annotated[
    int | None,
    typer.Option(
        "--port",
        min=0,
        max=65535,
        metavar="N",
        help="Listen on this port of 127.0.0.1. 0 takes any free one.",
    ),
]
NoBrowserOption = Annotated[
    bool, typer.Option("--no-browser", help="Print the address, and open no browser.")
]
