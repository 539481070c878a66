"""`cgharvest rules`: print ready-made CG-3 rules."""

from pathlib import Path
from typing import Annotated

import typer

from enrich.rules import DEFAULT_SETS, RULE_SETS, Target, write_rules


def rules(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="The model whose tags the rules will see.")],
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="SET", help=f"In order: {', '.join(RULE_SETS)}. Default: {' '.join(DEFAULT_SETS)}."
        ),
    ] = None,
    share: Annotated[
        str, typer.Option("--by", metavar="TAG", help="The tag that ranks readings: fr, fe or fc.")
    ] = "fr",
    include: Annotated[
        bool, typer.Option("--include", help="Print the rules alone, to INCLUDE in a grammar.")
    ] = False,
    cg_proc: Annotated[
        bool, typer.Option("--cg-proc", help="Add prelude and cleanup, for the Apertium stream.")
    ] = False,
) -> None:
    """Print ready-made CG-3 rules that use the tags.

    They are a whole grammar, to run before or after your own.

    \b
    Examples:
      cgharvest rules MODEL > after.cg3
      enrich-cohorts MODEL < input.cg | vislcg3 -g grammar.cg3 | vislcg3 -g after.cg3
      cgharvest rules MODEL human --include > human.cg3
    """
    from harvest.model.index import Index

    index = Index(model)
    chosen = names or DEFAULT_SETS
    wrapped = ["prelude", *chosen, "cleanup"] if cg_proc else chosen
    print(write_rules(Target(index.tagset, index.tokens, share), wrapped, include=include), end="")
