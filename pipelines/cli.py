"""The `cgharvest` command line."""

from importlib import import_module
from pkgutil import iter_modules

from cgstream.commandline.console import run
from cgstream.commandline.help_pages import GroupedCommand
from cgstream.commandline.options import VersionOption, new_app
from pipelines.commands import grammars, models, views
from pipelines.commands.guard import guard_inputs

# Each module in a folder of `pipelines.commands` holds one command: a function of the same name.
_MODULES = {
    module.name: f"{folder.__name__}.{module.name}"
    for folder in (models, views, grammars)
    for module in iter_modules(folder.__path__)
}
_JOBS = {
    "Make a model": ["harvest", "bootstrap", "review", "train"],
    "Use it": ["mode", "serve", "lexicogram", "rules"],
    "Look inside it": ["info", "lookup", "explain", "sql", "export"],
    "Improve a grammar or a lexicon": ["report", "tune", "port", "relax", "lexicon"],
    "Maintain models": ["merge", "reindex"],
}
_JOB_OF = {name: job for job, names in _JOBS.items() for name in names}

app = new_app(
    """Corpus frequencies as numeric tags for Constraint Grammar.

    \b
    A tagger for an Apertium pair, from plain text:
      cgharvest bootstrap text.txt --mode eng-cat --out run
      cgharvest review run
      cgharvest mode eng-cat run/model > modes/eng-cat.mode

    \b
    A collocation dictionary, from plain text:
      cgharvest harvest texts/ --parser spacy:en_core_web_sm --out model
      cgharvest serve model

    enrich-cohorts puts a model's numbers into a stream, and eval-cg scores a grammar.
    """,
    has_completion=True,
)
for name in sorted(_MODULES, key=list(_JOB_OF).index):
    command = guard_inputs(getattr(import_module(_MODULES[name]), name))
    app.command(cls=GroupedCommand, rich_help_panel=_JOB_OF[name])(command)


@app.callback()
def _group(_version: VersionOption = False) -> None:
    """Takes the flags that come before a command's name."""


def main() -> None:
    run(app)
