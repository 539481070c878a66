"""The opt-in tags on a lemma, from the index rows of `harvest.outlook`."""

from cgstream.formats.notation import tag_name
from harvest.index import OUTLOOK, Index

OUTLOOK_KINDS = {"function": "FUN", "class": "SEM", "role": "ROLE"}


def outlook_tags(index: Index, kinds: frozenset[str], lemma: str, pos: str) -> str:
    """The tags of these kinds for a folded lemma, spelled as in a cohort."""
    return "".join(
        f" <f{OUTLOOK_KINDS[kind]}/{tag_name(name.lstrip('@§'))}:{share}>"
        for its_pos, kind, name, share in index.rows(OUTLOOK, lemma)
        if its_pos == pos and kind in kinds
    )
