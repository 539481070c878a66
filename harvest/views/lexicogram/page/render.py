"""Write a lexicogram as one web page that needs no other file."""

from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from cgstream.commandline.console import printable
from harvest.views.lexicogram import wording
from harvest.views.lexicogram.entries import SIDES, SORTS, Article
from harvest.views.spelling import for_display

TEMPLATES = PackageLoader(__package__, "templates")


def to_html(article: Article) -> str:
    """Write the whole page, with its style and script inside. `article` must be read as `standalone`."""
    script = read_file("page.js") + read_file("standalone.js")
    return (
        _environment()
        .get_template("standalone.html")
        .render(
            article=article,
            links=None,
            all_examples=False,
            style=read_file("page.css"),
            script=script,
            script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        )
    )


def read_file(name: str) -> str:
    """Read a style sheet or a script of this folder."""
    return files(__package__).joinpath(name).read_text("utf-8")


def equip(environment: Environment) -> None:
    """Give a Jinja environment the functions that the `TEMPLATES` call."""
    environment.globals.update(wording=wording, count_steps=_count_steps, SORTS=SORTS, SIDES=SIDES)
    environment.filters.update(printable=_printable, for_display=for_display, thousands="{:,.0f}".format)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=TEMPLATES, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined
    )
    equip(environment)
    return environment


def _printable(text: str) -> str:
    return text if text.isprintable() else printable(text)


def _count_steps(article: Article) -> list[int]:
    """List the stops of the count slider: the powers of two, and the present threshold."""
    highest = max(column.highest_count for column in article.columns)
    powers = (1 << power for power in range(highest.bit_length()))
    return sorted({max(1, article.thresholds.min_count), *powers})
