"""The task that parses one block: the same in a process and on a cluster."""

from collections.abc import Iterator
from itertools import chain, islice, pairwise

from cgstream.errors import InputError
from cgstream.limits import HARD_LIMIT
from pipelines.parsing.cutting import TextBlock
from pipelines.parsing.inputs import FileKind
from pipelines.parsing.parsers.interface import Parser
from pipelines.parsing.store import Parse, Store
from pipelines.parsing.tagged import TaggedSentence, read_tagged

_TELLING_SHARE = 0.01  # of a block; less may be a title or a list, in which no word has a head


def parse_block(work: tuple[str, TextBlock], parser: Parser, store: Store) -> None:
    """Parse a block, and keep it under its key. An error names the text that was being parsed."""
    key, block = work
    try:
        parse, texts = (
            _parse_plain(block, parser) if block.kind is FileKind.PLAIN else _parse_tagged(block, parser)
        )
    except InputError as error:
        raise InputError(str(error), block.place) from error
    except Exception as error:  # a pipeline may hold anyone's code
        cause = f"{parser.name} failed ({type(error).__name__}: {' '.join(str(error).split())[:300]})."
        raise InputError(f"{cause} Try the parser alone on this text.", block.place) from error
    if parse.sentences and not parse.has_trees and block.share > _TELLING_SHARE:
        raise no_trees(parser, block.place)
    store.keep(key, parse, texts)


def no_trees(parser: Parser, place: str) -> InputError:
    """Word the error for a parser that only tags."""
    return InputError(
        f"{parser.name}: gives no trees: no word has both a head and a function, as in @SUBJ> #1->2. "
        "Add a step that parses, such as a grammar with SETPARENT.",
        place,
    )


def _parse_plain(block: TextBlock, parser: Parser) -> tuple[Parse, list[list[str]]]:
    format_name, texts, has_trees = parser.parse_texts([part.text.split("\n") for part in block.parts])
    return Parse(format_name, block.sources, sum(map(len, texts)), has_trees, [], []), texts


def _parse_tagged(block: TextBlock, parser: Parser) -> tuple[Parse, list[list[str]]]:
    parts, faults = zip(*(read_tagged(part.text) for part in block.parts), strict=True)
    words = [sentence.rows for sentence in chain.from_iterable(parts)]
    arcs = parser.parse_words(words) if words else []
    has_trees = any(head and function != "_" for head, function in chain.from_iterable(arcs))
    trees = iter(arcs)
    texts = [list(map(TaggedSentence.with_tree, part, islice(trees, len(part)))) for part in parts]
    long_sentences = [(number, line) for number, part in enumerate(parts) for line in _cut_at(part)]
    problems = [(number, line, cause) for number, own in enumerate(faults) for line, cause in own]
    return Parse("conllu", block.sources, len(words), has_trees, long_sentences, problems), texts


def _cut_at(sentences: list[TaggedSentence]) -> Iterator[int]:
    """Yield the first line of each sentence that was cut into pieces of the greatest length."""
    for before, sentence in pairwise([TaggedSentence([], [], 0), *sentences]):
        if len(sentence.rows) == HARD_LIMIT > len(before.rows):
            yield sentence.line
