"""What a reading's tags mean. Everything that differs between parsers is data, in `tagsets/*.toml`."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum, IntFlag, auto
from functools import lru_cache, reduce
from operator import or_
from typing import Any, NamedTuple

from cgstream.folding import Folding
from cgstream.tokens import Reading, Token


class WordClass(IntEnum):
    """The word classes that cgharvest treats specially, whatever a tagset calls them."""

    OTHER = 0
    NOUN = auto()
    PROPER = auto()
    PRONOUN = auto()
    NUMERAL = auto()
    VERB = auto()
    ADJECTIVE = auto()
    ADVERB = auto()
    PREPOSITION = auto()
    PUNCTUATION = auto()


class Role(IntEnum):
    """What a syntactic function says about a token's place in the tree."""

    NONE = 0
    SUBJECT = auto()
    PASSIVE_SUBJECT = auto()
    AGENT = auto()
    OBJECT = auto()
    DATIVE = auto()
    SUBJECT_COMPLEMENT = auto()
    OBJECT_COMPLEMENT = auto()
    OPEN_COMPLEMENT = auto()  # UD's xcomp: of the object if there is one, else of the subject
    ADVERBIAL = auto()
    MODIFIER = auto()
    PREPOSITIONAL_ARGUMENT = auto()  # CG: the noun under a preposition
    CASE = auto()  # UD: the preposition under a noun
    FIXED = auto()  # UD: a later word of a multiword
    VERB_CHAIN = auto()  # CG: the verb under an auxiliary
    COPULA = auto()  # UD: the copula under a predicate
    CONJUNCT = auto()
    PARTICLE = auto()  # the `up` of `give up`
    OUTER_SUBJECT = auto()  # UD: the subject of a copula whose predicate is a whole clause
    COMPLEMENT_CLAUSE = auto()
    EXPLETIVE = auto()  # the `there` of `there is`
    NOUN_KERNEL = auto()  # TIGER: a preposition's noun, or a noun's modifier
    CLAUSAL_OBJECT = auto()  # TIGER: the verb under an auxiliary, or a clause
    COORDINATOR = auto()  # TIGER: the conjunction that links two conjuncts


class Mark(IntFlag):
    """Facts that a single tag can state about a reading."""

    CORRECT = auto()
    UNKNOWN = auto()
    PASSIVE = auto()
    MAIN_VERB = auto()
    CONJUNCT = auto()
    POSSESSIVE = auto()
    REFLEXIVE = auto()
    HUMAN = auto()
    COMPOUND_PART = auto()
    RELATIVE = auto()
    RELATIVE_CLAUSE = auto()
    PREFIX = auto()  # a particle that is written before its verb, as one word, where the two meet
    AUXILIARY = auto()
    FINITE = auto()
    PARTICIPLE = auto()
    PREPOSITION = auto()  # by its function, whatever its word class: `according to`
    CLAUSE_OPENER = auto()
    UNIT_START = auto()  # the first word of a multiword unit
    UNIT_REST = auto()
    PREPOSITIONAL_UNIT = auto()


class Analysis(NamedTuple):
    """A reading's tags, sorted out. `tags` is its tag string, which is empty for an unknown word."""

    pos: str
    tags: str
    word_class: WordClass
    functions: tuple[str, ...]
    role: Role
    classes: tuple[str, ...]
    marks: Mark


class _Facts(NamedTuple):
    """What one tag says by itself. `role` is None unless it is a function."""

    tag: str
    is_primary: bool
    marks: int
    role: Role | None
    classes: set[str]


HUMAN = "H"
SUB_READING = " + "  # joins the tags of a reading and its sub-readings in a tag string


_NOMINAL = (WordClass.NOUN, WordClass.PROPER, WordClass.PRONOUN)
_CACHE_SIZE = 1 << 16


def _any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    return re.compile("|".join(f"(?:{pattern})" for pattern in patterns) or "(?!)")


class Tagset:
    """A complete definition, as `loading.load_tagset` builds it and as a model stores it.

    `fold` turns a form or lemma into its key, by the rule that `folding` names. A model's tagset always
    folds as the model's own keys were folded.
    """

    def __init__(self, definition: Mapping[str, Any]) -> None:
        self.definition = definition
        self.name: str = definition["name"]
        key, classes = definition["key"], definition["classes"]
        self.parts_of_speech: tuple[str, ...] = tuple(key["pos"])
        foldings = key.get("folding", [Folding.LEGACY])  # a model of format 1 has no such list
        self.folding = Folding(foldings[0]) if foldings else Folding.STANDARD
        self.fold = self.folding.fold
        self.particle_joint: str = next(iter(key.get("particle_joint", ())), "") + " "
        self.human_pronouns = self._folded(classes["human_pronouns"])
        # An older model lacks the following lists.
        self.placeholder_lemmas = self._folded(classes.get("placeholder_lemmas", ()))
        self.passive_auxiliaries = self._folded(classes.get("passive_auxiliaries", ()))
        self.relative_pronouns = self._folded(classes.get("relative_pronouns", ()))
        self.human_nouns: tuple[str, ...] = tuple(classes.get("human_nouns", ()))
        self.non_human_nouns: tuple[str, ...] = tuple(classes.get("non_human_nouns", ()))
        self._typical = _any_of([*map(re.escape, key["pos"]), *key["typical"]])
        self._ignored = _any_of([*key["ignore"], *classes["tags"]])
        self._class_tags = [re.compile(pattern) for pattern in classes["tags"]]
        self._class_names = {str(name): _any_of(patterns) for name, patterns in classes["names"].items()}
        self._pos_names = {str(name): _any_of(tags) for name, tags in key.get("pos_names", {}).items()}
        self._subclasses = {
            tag: WordClass[name.upper()]
            for name, tags in definition.get("subclasses", {}).items()
            for tag in tags
        }
        self._word_classes = {
            tag: WordClass[name.upper()]
            for name, tags in reversed(definition["word_classes"].items())  # the first to list a tag has it
            for tag in tags
        }
        self._roles = {Role[name.upper()]: _any_of(tags) for name, tags in definition["functions"].items()}
        self._marks = {Mark[name.upper()]: _any_of(tags) for name, tags in definition["marks"].items()}
        self._facts = lru_cache(maxsize=_CACHE_SIZE)(self._read_facts)
        self._analyses: dict[tuple[str, ...], Analysis] = {}

    def _folded(self, lemmas: Iterable[str]) -> frozenset[str]:
        return frozenset(map(self.fold, lemmas))

    @property
    def is_folding_open(self) -> bool:
        """Whether the tagset leaves it to a harvest to detect the folding from the text."""
        return bool(self.definition["key"].get("folding") == [])

    def with_folding(self, folding: str) -> "Tagset":
        """Return a copy that makes its keys by this `Folding`."""
        return Tagset({**self.definition, "key": {**self.definition["key"], "folding": [str(folding)]}})

    def tags_of(self, word_class: WordClass) -> list[str]:
        """List the tags that mark a word class."""
        return [tag for tag, its_class in self._word_classes.items() if its_class is word_class]

    def pos_name(self, tag: str) -> str:
        """Return the part of speech of a tag that may also show inflection, such as `NN` for Penn's `NNS`."""
        return next((name for name, pattern in self._pos_names.items() if pattern.fullmatch(tag)), tag)

    def is_typical(self, tag: str) -> bool:
        """Tell whether a tag is evidence that a text uses this tagset."""
        return self._typical.fullmatch(tag) is not None

    def knows_function(self, function: str) -> bool:
        """Tell whether a function tag is listed, be it with a role or as one that has none."""
        return bool(self._roles_of(function))

    def analyse(self, reading: Reading) -> Analysis:
        """Sort out a reading's tags, with those of its sub-readings."""
        lemma, tags, subs = reading
        analysis = self._analyses.get(tags) or self._analyse(tags)
        if lemma.startswith("*") and lemma.strip("*"):
            return analysis._replace(pos="", tags="", word_class=WordClass.OTHER)
        if not subs or not analysis.tags:
            return analysis
        parts = [self.analyse(sub) for sub in subs]
        marks = analysis.marks
        for part in parts:
            marks |= part.marks & Mark.CORRECT
        tag_string = SUB_READING.join(part.tags for part in (analysis, *parts) if part.tags)
        return analysis._replace(tags=tag_string, marks=marks)

    def candidates(self, token: Token) -> Sequence[Reading]:
        """Return the readings that count for a token: those marked correct, or else all live ones."""
        if len(token.readings) < 2:
            return token.readings
        return [r for r in token.readings if Mark.CORRECT in self.analyse(r).marks] or token.readings

    def _analyse(self, written: tuple[str, ...]) -> Analysis:
        facts = [fact for tag in written for fact in self._facts(tag)]
        tags = [fact.tag for fact in facts]
        marks = Mark(reduce(or_, [fact.marks for fact in facts], 0))
        primary = [] if Mark.UNKNOWN in marks else [fact.tag for fact in facts if fact.is_primary]
        pos = next((tag for tag in primary if tag in self.parts_of_speech), primary[0] if primary else "")
        pos = self.pos_name(pos)
        word_class = self._word_classes.get(pos, WordClass.OTHER)
        word_class = next((self._subclasses[tag] for tag in primary if tag in self._subclasses), word_class)
        if word_class is WordClass.NOUN and WordClass.PROPER in map(self._word_classes.get, tags):
            word_class = WordClass.PROPER
        functions = tuple([tag for tag in tags if tag.startswith("@")])
        roles = {fact.role for fact in facts if fact.role is not None}
        names = {name for fact in facts for name in fact.classes} if word_class in _NOMINAL else ()
        classes = tuple(sorted(names))
        if word_class is WordClass.PRONOUN and Mark.HUMAN in marks:
            classes = (HUMAN,)
        role = roles.pop() if len(roles) == 1 else Role.NONE
        analysis = Analysis(pos, " ".join(primary), word_class, functions, role, classes, marks)
        if len(self._analyses) >= _CACHE_SIZE:
            self._analyses.clear()
        self._analyses[written] = analysis
        return analysis

    def _read_facts(self, written: str) -> tuple[_Facts, ...]:
        # Cohorts converted from CoNLL-U may keep their features joined: Mood=Ind|Tense=Pres.
        parts = written.split("|") if "=" in written and written[0] != "<" else [written]
        return tuple(
            _Facts(
                tag,
                bool(tag) and not self._ignored.fullmatch(tag),
                sum(mark.value for mark, pattern in self._marks.items() if pattern.fullmatch(tag)),
                self._role(tag) if tag.startswith("@") else None,
                self._classes(tag),
            )
            for tag in (unicodedata.normalize("NFC", part) for part in parts)
        )

    def _role(self, function: str) -> Role:
        return next(iter(self._roles_of(function)), Role.NONE)

    def _roles_of(self, function: str) -> list[Role]:
        function = function.replace("→", ">").replace("←", "<")  # as the Apertium stream has to write them
        roles = [role for role, pattern in self._roles.items() if pattern.fullmatch(function)]
        return sorted(roles, key=lambda role: role is Role.NONE)

    def _classes(self, tag: str) -> set[str]:
        matches = (pattern.fullmatch(tag) for pattern in self._class_tags)
        names = (name for match in matches if match for name in match[match.lastindex or 0].split("_"))
        return {self.collapse_class(name) for name in names} - {""}

    def collapse_class(self, name: str) -> str:
        """Cut the subclass off a semantic class (`tool-cut`, `Hprof`), and give it the name that tags use."""
        name = name.partition("-")[0]
        for new, pattern in self._class_names.items():
            if pattern.fullmatch(name):
                return new
        return name
