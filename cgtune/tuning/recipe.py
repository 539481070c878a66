"""What a tuning run tries."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Recipe:
    """`steps` are tried in order, up to `rounds` times over.

    A new rule may err on `max_error` percent of the cohorts that it acts on. The first `forgiven` errors of
    any rule do not count, since a gold corpus has errors of its own. `new_sections` lets rules that leave
    the first or last section open a section of their own. With `keep_recall`, new rules may lose only as
    many right readings as the other changes have won back.
    """

    steps: tuple[str, ...] = ("thresholds", "kill", "strict", "demote", "relax", "wordforms", "templates")
    rounds: int = 1
    max_error: float = 25
    forgiven: int = 1
    new_sections: bool = True
    keep_recall: bool = False
