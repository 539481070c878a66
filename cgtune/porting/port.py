"""From a grammar for one language to a first grammar for another."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from cgstream.commandline.console import printable
from cgstream.dictionaries.translation import translate
from cgtune.corpus import GoldSentence
from cgtune.grammar.lexemes import parse_tag
from cgtune.grammar.syntax import Grammar
from cgtune.porting.translation import choose_translations, named_words, rewrite

# A bilingual entry names a part of speech and few tags after it, as in casa<n><f>.
_ENTRY_TAGS = 3
_SHOWN = 30


class Port(NamedTuple):
    """A ported grammar, and what in it still wants a look."""

    grammar: Grammar
    translated: int
    untranslated: list[str]
    absent_tags: list[str]  # plain tags that the target corpus does not have

    def summary(self) -> str:
        lines = [f"Translated {self.translated} of {self.translated + len(self.untranslated)} words."]
        for heading, items in (
            ("Left as they are", self.untranslated),
            ("Tags not in the input", self.absent_tags),
        ):
            if items:
                lines.append(f"{heading}: {' '.join(items[:_SHOWN])}" + " …" * (len(items) > _SHOWN))
        return "\n".join(map(printable, lines))


def port_grammar(
    grammar: Grammar,
    sentences: Sequence[GoldSentence],
    dictionaries: Sequence[Path],
    tag_map: Mapping[str, Sequence[str]],
    *,
    reverse: bool = False,
    encoding: str | None = None,
) -> Port:
    """Translate a grammar's words and map its tags. Of the sentences, only the analyser's output is read."""
    tokens = [token for sentence in sentences for token in sentence.tokens]
    tag_strings = {part.tags for token in tokens for r in token.readings for part in (r, *r.subs)}
    words = named_words(grammar)
    translations = {}
    if dictionaries:
        spellings = {text for word in words for text in (word.text, word.text.lower())}
        entries = {tuple(tag for tag in tags if tag.isalnum())[:_ENTRY_TAGS] for tags in tag_strings}
        translations = translate(spellings, dictionaries, entries - {()}, reverse=reverse, encoding=encoding)
    chosen = choose_translations(words, translations, tokens)
    ported = rewrite(grammar, chosen, tag_map)
    tags = {parse_tag(lexeme.text).text for statement in ported.statements for lexeme in statement.tags}
    absent = sorted(tag for tag in tags.difference(*tag_strings) if tag[0].isalnum())
    return Port(ported, len(chosen), sorted(word.quoted() for word in words - chosen.keys()), absent)
