"""`cgharvest info`."""

import json

from cgstream.commandline.console import format_table
from cgstream.commandline.options import JsonOption
from harvest.model.manifest import WEIGHTS, check_files, read_manifest
from harvest.model.settings import Rules
from pipelines.options import ModelArgument
from pipelines.summary import describe

_SOURCES_SHOWN = 20


def info(model: ModelArgument, as_json: JsonOption = False) -> None:
    """Show a model's size, settings and sources.

    It also checks that every file of the model is whole.

    \b
    Example:
      cgharvest info data/models/sample
    """
    manifest = read_manifest(model)
    check_files(model, manifest, manifest.files, thorough=True)
    stored = manifest.to_json()
    if as_json:
        print(json.dumps(stored, indent=1))
        return
    settings = ", ".join(f"{name} {value}" for name, value in stored["settings"].items() if value is not None)
    print(describe(model, manifest))
    if WEIGHTS in manifest.rows:
        print(f"  weights    {manifest.rows[WEIGHTS]:,}")
    print(f"  settings   {settings}; model format {stored['format_version']}")
    print(f"  rules      {_spell_rules(manifest.rules)}\n")
    shown = manifest.sources[:_SOURCES_SHOWN]
    print(format_table(("source", "format", "tokens"), [(s.path, s.format, s.tokens) for s in shown]))
    if rest := len(manifest.sources) - len(shown):
        print(f"and {rest:,} more; --json lists all")


def _spell_rules(rules: Rules) -> str:
    in_force = {
        f"{rules.folding} folding of letters": True,
        "particle verbs are headwords": rules.particle_verbs,
        "personal pronouns stay apart": rules.pronouns,
        "a repeated sentence counts once": rules.dedupe,
    }
    return "; ".join(rule for rule, holds in in_force.items() if holds)
