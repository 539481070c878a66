"""The opt-in tags on semantic classes: a noun's own, and smoothed shares in a verb's or adjective's slots.

docs/reference/relations.md has the formulas.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache

from cgstream.formats.notation import tag_name
from cgstream.tagsets.tagset import HUMAN, Analysis, WordClass
from enrich.tags.usage import MIN_SHARE, paired, rows_by_kind
from harvest.model.index import Index
from harvest.model.schema import ADJECTIVE_RELATIONS

NOUN_CLASS, SMOOTHED, PHRASE = "noun-class", "smoothed", "pp"
RELATION_KINDS = (NOUN_CLASS, SMOOTHED, PHRASE)

# The tokens that a slot needs to weigh as much as its relation's usual shares. On training text from EWT and
# AnCora, 8 and 16 predict the class of a new subject or object about equally well, and fewer worse.
_USUAL_TOKENS = 8
_PARTS_PER_PERCENT = 1000  # as `harvest.score.relation_rows` stores a share
_ALWAYS = {WordClass.VERB: ("SUBJ", "ACC"), WordClass.ADJECTIVE: ADJECTIVE_RELATIONS}
_RELATION_ORDER = {"SUBJ": 0, "ACC": 1, "DAT": 2, "pre": 3, "post": 4}


def relation_rank(relation: str) -> tuple[int, str]:
    """Give the key by which a lemma's tags are sorted: subject first, then object, and so on."""
    return _RELATION_ORDER.get(relation, len(_RELATION_ORDER)), relation


def noun_class_tags(index: Index, lemma: str, analysis: Analysis) -> str:
    """Spell `<fCLASS/H:100>` for the classes that the reading states, or else for those of its lemma."""
    if analysis.classes:
        tokens = [(" ".join(analysis.classes), 1)]
    elif analysis.word_class is WordClass.PRONOUN and lemma in index.tagset.human_pronouns:
        tokens = [(HUMAN, 1)]
    else:
        tokens = rows_by_kind(index, lemma, analysis.pos)[NOUN_CLASS]
    total = sum(count for _, count in tokens)
    shares: defaultdict[str, float] = defaultdict(float)
    for text, count in tokens:
        for name in (names := text.split(" ")):
            shares[name] += 100 * count / total / len(names)
    return _spell("fCLASS", shares) if tokens else ""


def smoothed_tags(index: Index, lemma: str, analysis: Analysis) -> str:
    """Spell `<fsSUBJ/H:41>`: each slot's shares, drawn toward those of all the slots of its relation."""
    slots = dict.fromkeys(_ALWAYS.get(analysis.word_class, ()), ("", 0))
    for text, tokens in rows_by_kind(index, lemma, analysis.pos)["slot"]:
        relation, _, parts = text.partition(" ")
        slots[relation] = parts, tokens
    return "".join(_smoothed_slot(index, name, *slots[name]) for name in sorted(slots, key=relation_rank))


@lru_cache(maxsize=1 << 12)
def _smoothed_slot(index: Index, relation: str, parts: str, tokens: int) -> str:
    rows = rows_by_kind(index, relation, "")["slot"]
    if not rows:
        return ""
    own, usual = paired(parts), paired(rows[0][0].partition(" ")[2])
    whole = (tokens + _USUAL_TOKENS) * _PARTS_PER_PERCENT
    shares = {name: (tokens * own[name] + _USUAL_TOKENS * usual[name]) / whole for name in own | usual}
    return _spell(f"fs{relation}", shares)


def _spell(prefix: str, shares: Mapping[str, float]) -> str:
    """Spell the shares, the largest first. Small ones are left out, but H is written even at 0."""
    rounded = {HUMAN: 0} | {name: int(share + 0.5) for name, share in shares.items()}
    ordered = sorted(rounded.items(), key=lambda item: (-item[1], item[0]))
    return "".join(
        f" <{prefix}/{tag_name(name)}:{n}>" for name, n in ordered if n >= MIN_SHARE or name == HUMAN
    )
