"""The rule report, for the terminal and as TSV."""

from collections.abc import Iterator, Mapping
from io import StringIO
from pathlib import Path

from cgeval.readings import reading_key
from cgstream.commandline.console import format_table, printable, warn
from cgstream.tables import write_table
from cgtune.engine import Trace
from cgtune.grammar.lexemes import split_lexemes
from cgtune.grammar.syntax import Grammar, Rule, Statement
from cgtune.records import Mistake, RuleRecord

COLUMNS = ("file", "line", "name", "good", "bad", "worth", "status", "rule", "examples")

_WORDS_AROUND = 4
_MAX_QUOTED = 80


def report_tsv(records: Mapping[Rule, RuleRecord], examples: int) -> str:
    """Format a row for each rule, in the grammar's order."""
    rows = []
    for rule, record in records.items():
        worth = None if record.worth is None else round(record.worth, 4)
        errors = " | ".join(map(_example, record.mistakes[:examples]))
        counts = (record.good, record.bad, worth, _status(record))
        rows.append((rule.source, rule.line, rule.name, *counts, one_line(rule), errors))
    table = StringIO()
    write_table(table, COLUMNS, rows)
    return table.getvalue().removesuffix("\n")


def report_text(records: Mapping[Rule, RuleRecord], examples: int) -> str:
    """List the rules that acted, the most harmful first and with examples of errors; then the others."""
    judged = sorted(
        (r for r in records if records[r].cohorts), key=lambda r: (-records[r].bad, -records[r].good)
    )
    rows = [(records[r].good, records[r].bad, records[r].worth, place(r), one_line(r)) for r in judged]
    heading, *lines = format_table(("good", "bad", "worth", "place", "rule"), rows).split("\n")
    text = [heading]
    for rule, line in zip(judged, lines, strict=True):
        text += [line, *(" " * 8 + printable(_example(m)) for m in records[rule].mistakes[:examples])]
    return "\n".join([*text, *_unjudged(records)])


def describe_score(trace: Trace) -> str:
    score, tokens = trace.score, sum(len(sentence.tokens) for sentence in trace.outcomes)
    return (
        f"Recall {score.recall:.2f}, precision {score.precision:.2f}, F {score.f_score:.2f} on "
        f"{score.tokens:,} tokens; {tokens - score.tokens:,} more have no gold reading on offer."
    )


def warn_of_unknown(grammar: Grammar, fate: str) -> None:
    """Name each statement that could not be parsed, and say what becomes of it."""
    for statement in grammar.unknown:
        warn(printable(f"{place(statement)}: not understood, so {fate}: {one_line(statement)[:_MAX_QUOTED]}"))


def place(statement: Statement) -> str:
    """Name the file and line of a statement, or else the step that made it."""
    return f"{Path(statement.source).name}:{statement.line}" if statement.line else statement.source


def one_line(statement: Statement) -> str:
    """Return a statement's code without line breaks and comments."""
    text, end = "", 0
    for lexeme in split_lexemes(statement.code):
        text += " " * (lexeme.start > end and lexeme.text != ")") + lexeme.text
        end = lexeme.end
    return text


def _status(record: RuleRecord) -> str:
    return "judged" if record.cohorts else "not judged" if record.sentences else "never acted"


def _unjudged(records: Mapping[Rule, RuleRecord]) -> Iterator[str]:
    headings = {
        "not judged": "Rules that acted only on unscored tokens",
        "never acted": "Rules that never acted",
    }
    for status, heading in headings.items():
        if rules := [rule for rule, record in records.items() if _status(record) == status]:
            yield f"\n{heading}: {len(rules)}"
            yield from (printable(f"{place(rule)}  {one_line(rule)}") for rule in rules)


def _example(mistake: Mistake) -> str:
    """Show a mistake in its context: `line 12: of the [saw] was: lost "saw" n sg`."""
    sentence, at = mistake
    words = [f"[{token.form}]" if i == at else token.form for i, token in enumerate(sentence.tokens)]
    context = " ".join(words[max(0, at - _WORDS_AROUND) : at + _WORDS_AROUND + 1])
    tagset, token = sentence.tagset, sentence.tokens[at]
    functions = {answer.reading: answer.function for answer in sorted(sentence.gold[at])}
    lost = next(r for r in token.readings if reading_key(r, tagset) in functions)
    tags = f"{tagset.analyse(lost).tags} {functions[reading_key(lost, tagset)]}".rstrip()
    return f'line {sentence.lines[at]}: {context}: lost "{lost.lemma}" {tags}'
