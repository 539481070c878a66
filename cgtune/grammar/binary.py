"""Turn a compiled grammar back into text, and mend what vislcg3 loses on the way."""

import re
from collections import Counter
from pathlib import Path

from cgstream.errors import InputError
from cgstream.files.full_disk import temporary_folder
from cgstream.programs.process import ProgramError, run_on_bytes
from cgtune.grammar.syntax import DELIMITER_SETS

_MAGIC = b"CG3B"
_TIMEOUT = 60
# CG-3 compiles `SET A = B` away, so a set with one operand can only be a unified set that lost its name.
_UNIFIED_SET = re.compile(r"^SET (\S+) = (\S+) +;\n", re.MULTILINE)
# CG-3 treats the patterns that match anything apart from the others, and writes them without their `r`.
_ANYTHING = re.compile(r'(?<=[ (])(?:"\.\*"|"<\.\*>"|<\.\*>)(?= )')
# CG-3 keeps the order of a group of tags that a rule writes, unless the rule takes it from a named LIST.
_GROUP = re.compile(r"^LIST (\S+) = (\((?:\\.|[^\\()])*\)) +;$", re.MULTILINE)
_WRITING_RULE = re.compile(
    r'^(?:"<.*?>"\S* )?(?:ADD|APPEND|COPY|MAP|REPLACE|SPLIT|MERGE|SUBSTITUTE).*', re.MULTILINE
)
# It writes the side of an ADDCOHORT or MOVE into the keyword, and an empty set as a LIST that it cannot read.
_ADDCOHORT = re.compile(r"\bADDCOHORT-(BEFORE|AFTER)(\S*(?: (?!WITHCHILD)[A-Z_]+)* S[0-9]+)")
_MOVE = re.compile(r"\bMOVE-(?:BEFORE|AFTER)(?!.* WITHCHILD )")
_EMPTY_LIST = re.compile(r"^(LIST \S+ =) +;$", re.MULTILINE)

NO_SOURCE = (
    "vislcg3 cannot turn this compiled grammar back into valid text: it loses templates, dependency "
    "positions and more. Name the grammar's source."
)


def is_binary(content: bytes) -> bool:
    return content.startswith(_MAGIC)


def decompile(content: bytes, path: Path) -> str:
    """Return the text of a compiled grammar. It has no comments, and its sets have numbers for names."""
    with temporary_folder() as folder:
        binary = folder / "grammar.bin"
        binary.write_bytes(content)
        command = ["vislcg3", "-g", str(binary), "--grammar-only", "--grammar-out", "/dev/stdout"]
        try:
            text = run_on_bytes(command, timeout=_TIMEOUT).decode(errors="replace")
        except ProgramError as error:
            cause = "vislcg3 cannot read this compiled grammar. Compile it again, or name its source."
            raise InputError(cause, path) from error
    text = _MOVE.sub("MOVE", _ADDCOHORT.sub(r"ADDCOHORT\2 \1", _EMPTY_LIST.sub(r"\1 __NO_TAG__ ;", text)))
    text = _inline_groups(_restore_unification(_ANYTHING.sub(r"\g<0>r", text)))
    return text.replace(" SUB:32767 ", " SUB:* ").replace("/32767", "/*")


def _restore_unification(text: str) -> str:
    """Write `$$` before a unified LIST and `&&` before a unified SET, as grammars do."""
    unified = {
        name: ("&&" if f"\nSET {operand} = " in text else "$$") + operand
        for name, operand in _UNIFIED_SET.findall(text)
    }
    lines = _UNIFIED_SET.sub("", text).split("\n")
    return "\n".join(
        line if line.startswith("LIST ") else " ".join(unified.get(word, word) for word in line.split(" "))
        for line in lines
    )


def _inline_groups(text: str) -> str:
    """Spell out the groups in rules that write tags, so that a lemma stays first and the tags in order."""
    groups = dict(_GROUP.findall(text))
    text = _WRITING_RULE.sub(lambda rule: " ".join(groups.get(w, w) for w in rule[0].split(" ")), text)
    # A LIST that is left over would still take the place of an inline set with the same tags.
    uses = Counter(word.lstrip("$&") for word in text.split())
    return _GROUP.sub(
        lambda group: group[0] * (uses[group[1]] > 1 or group[1] in DELIMITER_SETS.values()), text
    )
