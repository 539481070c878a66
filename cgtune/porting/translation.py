"""Rewrite the words and tags that a grammar names."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from cgstream.errors import InputError
from cgstream.tables import Layout, read_table
from cgstream.tokens import Token, is_punctuation
from cgtune.grammar.lexemes import Lexeme, Tag, parse_tag, respell, split_lexemes
from cgtune.grammar.statements import parse_statements, respelled
from cgtune.grammar.syntax import TAG_DECLARATIONS, Grammar, SetDefinition, Statement

_TAG_MAP = Layout({"source": ("from", "tag", "old"), "target": ("to", "new", "tags")}, "PR<TAB>vblex pres")


class WordTag(NamedTuple):
    """What a tag such as `"house"` or `"<houses>"` names."""

    text: str
    is_wordform: bool

    def quoted(self) -> str:
        return f'"<{self.text}>"' if self.is_wordform else f'"{self.text}"'


def named_words(grammar: Grammar) -> set[WordTag]:
    """Collect the lemmas and wordforms of a grammar. Patterns and punctuation are not words."""
    tags = (parse_tag(lexeme.text) for statement in grammar.statements for lexeme in statement.tags)
    return {word for word in map(_word, tags) if word}


def choose_translations(
    words: Iterable[WordTag], translations: Mapping[str, Sequence[str]], tokens: Sequence[Token]
) -> dict[WordTag, WordTag]:
    """Choose for each word the translation that is most frequent among `tokens`; the first in a tie.

    A capitalized word with no entry takes that of its lower case.
    """
    counts = Counter(WordTag(token.form, True) for token in tokens)
    counts.update(WordTag(lemma, False) for token in tokens for lemma in {r.lemma for r in token.readings})
    chosen = {}
    for word in words:
        lower = translations.get(word.text.lower(), ())
        if texts := translations.get(word.text) or [text[:1].upper() + text[1:] for text in lower]:
            chosen[word] = max((word._replace(text=text) for text in texts), key=counts.__getitem__)
    return chosen


def read_tag_map(path: Path, encoding: str | None = None) -> dict[str, list[str]]:
    """Read a table of tags, each with the one or more tags that together take its place."""
    tag_map: dict[str, list[str]] = {}
    for row in read_table(path, _TAG_MAP, encoding):
        old, new = row.cells["source"], row.cells["target"].split()
        if row.more or not new:
            fault = "more than two cells" if row.more else "no new tag"
            raise InputError(f"this row has {fault}. Write one such as: {_TAG_MAP.example}", path, row.line)
        if tag_map.setdefault(old, new) != new:
            raise InputError(f"{old!r} is mapped twice. Keep one of its rows.", path, row.line)
    return tag_map


def rewrite(
    grammar: Grammar, words: Mapping[WordTag, WordTag], tag_map: Mapping[str, Sequence[str]]
) -> Grammar:
    """Replace the words and tags of a grammar, and keep its comments and layout."""

    def rewritten(statement: Statement) -> Statement:
        spellings = {}
        for lexeme in statement.tags:
            tag = parse_tag(lexeme.text)
            if (word := _word(tag)) and word in words:
                spellings[lexeme] = str(tag._replace(text=words[word].quoted()))
            elif tag.text in tag_map:
                text = " ".join(str(tag._replace(text=new)) for new in tag_map[tag.text])
                needs_group = len(tag_map[tag.text]) > 1 and _is_list_member(lexeme, statement)
                spellings[lexeme] = f"({text})" if needs_group else text
        return respelled(statement, spellings)

    used = {name for statement in grammar.statements for name in statement.set_names}
    implicit = used - {s.name for s in grammar.statements if isinstance(s, SetDefinition)}
    statements = []
    for statement in grammar.statements:
        statements.append(rewritten(statement))
        if statement.keyword in TAG_DECLARATIONS:  # a set that is named after a tag must outlive that tag
            for name in (tag.text for tag in statement.tags if tag.text in implicit):
                implicit.remove(name)
                definition = parse_statements(f"LIST {name} = {name} ;\n", "")[0]
                if (new := rewritten(definition)) is not definition:
                    statements.append(new)
    return Grammar(grammar.name, tuple(statements))


def _word(tag: Tag) -> WordTag | None:
    if not tag.text.startswith('"') or set(tag.modifiers) - {"i"} or is_punctuation(tag.text):
        return None
    is_wordform = tag.text.startswith('"<') and tag.text.endswith('>"')
    return WordTag(tag.text[2:-2] if is_wordform else tag.text[1:-1], is_wordform)


def _is_list_member(tag: Lexeme, statement: Statement) -> bool:
    """Tell whether a tag stands in a LIST, outside parentheses."""
    masks = {other: "x" * len(other.text) for other in statement.tags}  # a tag may hold a parenthesis
    before = Counter(lexeme.text for lexeme in split_lexemes(respell(statement.code, masks)[: tag.start]))
    return isinstance(statement, SetDefinition) and before["("] == before[")"]
