"""The edits that the filter makes to a unit, as far as they are alike in all formats."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar

from cgstream.formats.registry import Format
from cgstream.tokens import Reading, Unit

Span = tuple[int, int]
Guess = tuple[Reading, str]  # a guessed reading, and the numeric tag that says how likely it is

GAP = "\0{}\0"  # stands for the word of this number in a unit's shape; no unit has a NUL


class Syntax(ABC):
    """Edits units of one format. The two methods on words are a shortcut, which a format may lack."""

    format: ClassVar[Format]
    own_tag: ClassVar[re.Pattern[str]]
    gapped_wordform: ClassVar[str] = ""  # a unit up to its first reading, with a gap for the wordform

    def cut_out_words(self, _text: str, /) -> tuple[str, list[str]] | None:
        """Split a plain unit into its wordform and the rest, or return None for any other unit.

        The rest comes in threes: the text up to a lemma's opening, that opening, and the lemma.
        """
        return None

    def split_emptied(self, text: str) -> list[str]:
        """Split a unit whose words are left out as `cut_out_words` would, without the lemmas."""
        return [text]

    @abstractmethod
    def each_alone(self, text: str, unit: Unit, /) -> list[str]:
        """Write the unit once for each of its `reading_spans`: with no other reading, numbers or trace."""

    @abstractmethod
    def with_guesses(
        self, text: str, unit: Unit, guesses: Sequence[Guess], is_kept: Callable[[str], bool], /
    ) -> str:
        """Replace an unknown word's reading with guesses, which take over each tag that `is_kept`."""

    def cut_at_tags(self, text: str, unit: Unit) -> list[str]:
        """Remove our tags from a unit, and cut it where each live reading's new ones go."""
        pieces, done, live = [""], 0, set(unit.spans)
        for start, end in sorted((*unit.spans, *unit.other_spans)):
            kept = self.own_tag.sub("", text[start:end])
            before, after = (kept, "") if self.format.tags_come_last else ("", kept)
            pieces[-1] += text[done:start] + before
            if (start, end) in live:
                pieces.append("")
            pieces[-1] += after
            done = end
        pieces[-1] += text[done:]
        return pieces

    def reading_spans(self, unit: Unit) -> list[list[Span]]:
        """List the spans of each reading's tags, main part first: the live readings, then the removed."""
        if unit.token is None:
            return []
        waiting = sorted((*unit.spans, *unit.other_spans))
        step = -1 if self.format.main_part_comes_last else 1
        live: list[list[Span]] = []
        removed: list[list[Span]] = []
        done = 0
        while done < len(waiting):
            if len(live) < len(unit.spans):
                spans = waiting[done : done + 1 + len(unit.token.readings[len(live)].subs)][::step]
                if spans[0] == unit.spans[len(live)]:
                    live.append(spans)
                    done += len(spans)
                    continue
            removed.append(waiting[done : done + 1 + len(unit.token.removed[len(removed)].subs)][::step])
            done += len(removed[-1])
        return live + removed
