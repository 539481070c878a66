"""Read a grammar with its included files, and write it back."""

import os
import re
import shutil
import warnings
from dataclasses import replace
from pathlib import Path

from cgstream.decoding import decode, detect_encoding, has_cr_line_ends, read_bytes
from cgstream.errors import InputError
from cgstream.files.outputs import write_file
from cgtune.grammar.binary import NO_SOURCE, decompile, is_binary
from cgtune.grammar.lexemes import respell, split_lexemes
from cgtune.grammar.running import refusal_of
from cgtune.grammar.statements import RUN_ON_NAME, parse_statements
from cgtune.grammar.syntax import Grammar, Include, Rule, Statement, Unknown

_BOM = "\ufeff"


def read_grammar(path: Path, encoding: str | None = None) -> Grammar:
    """Read a grammar, as text or compiled. A statement that we cannot parse passes if vislcg3 takes it."""
    statements = _read_file(path, encoding, ())
    if not any(statement.keyword for statement in statements):
        raise InputError("the grammar is empty. Name a CG-3 grammar, as text or compiled.", path)
    for statement in statements:
        if statement.run_on_names:
            remedy = "The rule then goes on in the next line. Take the # out, or write it as \\#."
            warnings.warn(f"{statement.source}:{statement.line}: {RUN_ON_NAME}. {remedy}", stacklevel=2)
    return _checked(Grammar(str(path), tuple(statements)))


def parse_grammar(text: str, name: str = "grammar") -> Grammar:
    """Parse a grammar from a string. Included files are looked for beside `name`."""
    return _checked(Grammar(name, tuple(_parse(text, Path(name), None, ()))))


def is_compiled(grammar: Grammar) -> bool:
    path = Path(grammar.name)
    return path.is_file() and is_binary(next(read_bytes(path), b""))


def grammar_text(grammar: Grammar, folder: Path | None = None) -> str:
    """Return a grammar's source for a file in `folder`; with no folder, a source that includes nothing.

    An INCLUDE stays while its statements are unchanged, and otherwise gives way to them.
    """
    statements, texts, at = grammar.statements, [], 0
    while at < len(statements):
        statement, at = statements[at], at + 1
        if not isinstance(statement, Include):
            texts.append(statement.text)
        elif statements[at : at + len(statement.body)] == statement.body and (
            code := _include_from(folder, statement)
        ):
            texts.append(statement.lead + code + statement.trail)
            at += len(statement.body)
        else:
            texts.append(statement.commented_out().text)
    return "".join(texts)


def write_grammar(grammar: Grammar, path: Path) -> None:
    """Write a grammar as UTF-8, the only encoding that CG-3 reads."""
    write_file(path, grammar_text(grammar, path.parent))


def check_compiles(grammar: Grammar) -> None:
    """Refuse a grammar that vislcg3 refuses. Where we could not parse the same statement, say why not."""
    refusal = refusal_of(source := grammar_text(grammar))
    if refusal is None:
        return
    if is_compiled(grammar):
        raise InputError(NO_SOURCE, grammar.name)
    for unknown in grammar.unknown:
        start = source.find(unknown.code)
        first, last = (source.count("\n", 0, at) + 1 for at in (start, start + len(unknown.code)))
        if first <= refusal.line <= last or not refusal.line or unknown.error.cause == RUN_ON_NAME:
            raise _blame(unknown, "Check that this is a CG-3 grammar, and mend the line.")
    raise InputError(refusal.cause, grammar.name)


def _checked(grammar: Grammar) -> Grammar:
    """Let vislcg3 say whether what could not be parsed is valid, so that no correct line is blamed."""
    if grammar.unknown:
        if not shutil.which("vislcg3"):
            remedy = "Mend the line or, if it is valid CG-3, install vislcg3 to confirm that."
            raise _blame(grammar.unknown[0], remedy)
        check_compiles(grammar)
    return grammar


def _blame(unknown: Unknown, remedy: str) -> InputError:
    return InputError(f"{unknown.error.cause}. {remedy}", unknown.source, unknown.error.line)


def _include_from(folder: Path | None, include: Include) -> str | None:
    """Spell an INCLUDE of the same file from another folder, or return None if CG-3 cannot."""
    if folder is None:
        return None
    if _included_path(folder, include).resolve() == include.path:
        return include.code
    try:
        name = Path(os.path.relpath(include.path, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return None
    return None if re.search(r"[\s;()#$~]", name) else respell(include.code, {include.file_name: name})


def _included_path(folder: Path, include: Include) -> Path:
    return folder / os.path.expanduser(os.path.expandvars(include.file_name.text))  # noqa: PTH111 - never raises


def _read_file(path: Path, encoding: str | None, including: tuple[Path, ...]) -> list[Statement]:
    content = b"".join(read_bytes(path))
    if is_binary(content):
        return _parse(decompile(content, path), path, encoding, including)
    text = _decoded(content, path, encoding)
    if "\0" in text:
        raise InputError("this is neither text nor a compiled CG-3 grammar. Name the grammar's file.", path)
    text = text.replace("\r", "\n") if has_cr_line_ends(text) else text
    statements = _parse(text.replace(_BOM, ""), path, encoding, including)
    return [Statement(lead=_BOM), *statements] if text.startswith(_BOM) and not including else statements


def _decoded(content: bytes, path: Path, encoding: str | None) -> str:
    """Decode a grammar. As CG-3 does, let bytes that are not UTF-8 pass, but only in comments."""
    try:
        return "".join(decode([content], detect_encoding(content, encoding), str(path)))
    except InputError:
        text = content.decode(errors="replace")
        if encoding or any("\ufffd" in lexeme.text for lexeme in split_lexemes(text)):
            raise
        return text


def _parse(text: str, path: Path, encoding: str | None, including: tuple[Path, ...]) -> list[Statement]:
    statements: list[Statement] = []
    for statement in parse_statements(text, str(path)):
        if isinstance(statement, Include):
            include = _follow(statement, path.parent, encoding, (*including, path.resolve()))
            statements += (include, *include.body)
        else:
            statements.append(statement)
    return statements


def _follow(include: Include, folder: Path, encoding: str | None, including: tuple[Path, ...]) -> Include:
    path = _included_path(folder, include)
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a name that is too long
        cause = f"the included file {include.file_name.text!r} is missing. Put it beside the grammar."
        raise InputError(cause, include.source, include.line)
    if path.resolve() in including:
        raise InputError("this file includes itself. Remove the INCLUDE.", include.source, include.line)
    body = [
        statement.commented_out() if statement.keyword == "END" else statement
        for statement in _read_file(path, encoding, including)
        if not (include.is_static and _is_rule_or_header(statement))
    ]
    if include.is_static:  # its own includes have lost their rules too
        body = [
            statement.commented_out() if isinstance(statement, Include) else statement for statement in body
        ]
    if body and not body[-1].text.endswith("\n"):
        body.append(Statement(lead="\n"))
    return replace(include, path=path.resolve(), body=tuple(body))


def _is_rule_or_header(statement: Statement) -> bool:
    if isinstance(statement, Unknown):
        return not statement.is_declaration
    return isinstance(statement, Rule) or statement.is_header
