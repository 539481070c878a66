"""The first task on a block: run its text through the analyser and the grammar, and align the result."""

import gzip
import pickle
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from cgeval.alignment import counterparts
from cgstream.commandline.console import MAX_REPORTED
from cgstream.formats.registry import Format
from cgstream.programs.engine import ENGINES
from cgstream.programs.pipe import Pipe
from cgstream.tagsets.loading import detect_tagset
from cgstream.tagsets.tagset import HUMAN, Tagset
from cgstream.tokens import Problem, Reading, Token, fold, is_punctuation
from pipelines.blocks.passages import Passage
from pipelines.transfer.alignment import Sentence, align
from pipelines.transfer.corpus import Word, read_sentences

_FILE = "sentences.pickle.gz"
_TAGSET_SAMPLE = 500


class Tools(NamedTuple):
    """What analyses a block. `corpus_tagset` is a tagset's definition."""

    analyser: Pipe
    grammar: Path | None
    corpus_tagset: Mapping[str, Any]
    timeout: float


class PassageAccount(NamedTuple):
    """What a passage held. `problems` are the first of its `malformed` lines."""

    source: str
    words: int
    malformed: int
    problems: list[Problem]


class BlockAccount(NamedTuple):
    """What a block held. `tagset` is the shipped one that the analyser's tags look like.

    `counts` has the corpus's `words`, and those that are `aligned`, `attached` to a head, or `human`,
    and the signs that the analyser `passed` over.
    It also has the `cohorts`, those that are `joined`, those `spelt` with letters, and the `known` of these.
    """

    passages: list[PassageAccount]
    counts: Counter[str]
    tagset: str


def analyse_block(passages: Sequence[Passage], folder: Path, tools: Tools) -> BlockAccount:
    """Store the aligned sentences of a block in `folder`."""
    corpus_tagset = Tagset(tools.corpus_tagset)
    read = [read_sentences(passage, corpus_tagset) for passage in passages]
    sentences = [sentence for its_sentences, _ in read for sentence in its_sentences]
    text = "".join(sentence.text + "\n" for sentence in sentences)
    tokens, kept = _analyse(text, tools) if text else ([], [])
    aligned = align(sentences, tokens, kept)
    rest = iter(aligned)
    stored = pickle.dumps([list(islice(rest, len(its_sentences))) for its_sentences, _ in read])
    (folder / _FILE).write_bytes(gzip.compress(stored, compresslevel=1))
    accounts = [
        PassageAccount(passage.source, sum(len(s.words) for s in own), len(problems), problems[:MAX_REPORTED])
        for passage, (own, problems) in zip(passages, read, strict=True)
    ]
    tagset = detect_tagset(tokens[:_TAGSET_SAMPLE])
    return BlockAccount(accounts, _count(aligned, tagset), tagset.name)


def load_block(folder: Path) -> list[list[Sentence]]:
    """The sentences of each passage of an analysed block."""
    passages: list[list[Sentence]] = pickle.loads(gzip.decompress((folder / _FILE).read_bytes()))
    return passages


def _count(sentences: Sequence[Sentence], tagset: Tagset) -> Counter[str]:
    words = [word for sentence in sentences for word in sentence.words]
    cohorts = [cohort for sentence in sentences for cohort in sentence.cohorts]
    spelt = [cohort for cohort in cohorts if cohort.form[:1].isalpha()]
    left = [word for sentence in sentences for word in _unaligned(sentence)]
    return Counter(
        words=len(words),
        aligned=len(words) - len(left),
        passed=sum(is_punctuation(word.form) for word in left),
        attached=sum(word.head is not None for word in words),
        human=sum(word.annotation.animacy == HUMAN for word in words),
        cohorts=len(cohorts),
        spelt=len(spelt),
        known=sum(any(tagset.analyse(reading).tags for reading in cohort.readings) for cohort in spelt),
        joined=sum(any(reading.subs for reading in cohort.readings) for cohort in cohorts),
    )


def _unaligned(sentence: Sentence) -> list[Word]:
    aligned = {index for cohort in sentence.cohorts for index in cohort.words}
    return [word for index, word in enumerate(sentence.words) if index not in aligned]


def _analyse(text: str, tools: Tools) -> tuple[list[Token], list[tuple[bool, ...]]]:
    """The cohorts of a text, and which readings of each the grammar keeps."""
    its_format, output = tools.analyser.analyse(text, tools.timeout)
    tokens = _tokens(output, its_format)
    left: Sequence[Token | None] = tokens
    if tools.grammar:
        output = ENGINES[its_format].run(tools.grammar, output, tools.timeout)
        left = counterparts(tokens, _tokens(output, its_format))
    pairs = zip(tokens, left, strict=True)
    return tokens, [_kept(token.readings, after.readings if after else ()) for token, after in pairs]


def _tokens(output: str, its_format: Format) -> list[Token]:
    parse = lru_cache(maxsize=None)(its_format.parse)
    return [token for unit in its_format.split(output.replace("\0", "\n")) if (token := parse(unit).token)]


@lru_cache(maxsize=1 << 16)
def _kept(offered: tuple[Reading, ...], left: tuple[Reading, ...]) -> tuple[bool, ...]:
    """Which readings are among those `left`, to which the grammar may have added tags."""
    if len(offered) < 2:
        return (True,) * len(offered)
    contents = list(map(_content, left))
    own = list(map(_content, offered))
    return tuple(
        content in contents or any(content < other and other not in own for other in contents)
        for content in own
    )


def _content(reading: Reading) -> set[str]:
    parts = (reading, *reading.subs)
    return {f'"{fold(part.lemma)}"' for part in parts} | {tag for part in parts for tag in part.tags}
