"""Write random grammars from CG-3's syntax, spelled in all the ways that its parser allows."""

import random

PLAIN_TAGS = ["n", "v", "det", "sg", "pl", "@X", "@Y"]
ODD_TAGS = [
    *('"a"', '"<b>"', '"A"i', '"[ab]"r', '"a b"', '"<\\;>"', '"\\""', '"#"', '"<(>"', '"""'),
    *("<x>", "<f>5>", "<f=MAX>", '/"a"\\ \\(n\\)/l'),
    *("/^s.$/r", "^pl", "a#b", "\\#", "\\;", "\\)", "a(b", ">>>", "<<<", "OR", "a\\ b", "é", "a\u202fb", "*"),
]  # fmt: skip
# Some look like keywords, or start like one.
SET_NAMES = [
    "N",
    "V",
    "To",
    "With",
    "From",
    "Link",
    "Safest",
    "Not",
    "End",
    "Except",
    "A(1",
    "B=",
    "Så",
    "<<<",
]
POSITIONS = [
    "0",
    "1",
    "-1",
    "1C",
    "-1C",
    "*1",
    "-1*",
    "**-1",
    "*0",
    "@1",
    "-2<",
    "1*W",
    "1/1",
    "p",
    "c",
    "r:x",
]
FLAGS = ["SAFE", "UNSAFE", "KEEPORDER", "DELAYED", "NOITERATE", "SUB:1", "SUB:-1", "LOOKDELETED", "NEAREST"]

# For each rule type: what comes before its target, and after its contexts. Lower-case words are filled in.
SHAPES = {
    **dict.fromkeys(["SELECT", "REMOVE", "IFF", "DELIMIT", "UNMAP", "PROTECT", "UNPROTECT"], ("", "")),
    **dict.fromkeys(["MAP", "ADD"], ("tags place", "")),
    **dict.fromkeys(["REPLACE", "REMVARIABLE", "RESTORE"], ("tags", "")),
    **dict.fromkeys(["SETPARENT", "SETCHILD"], ("", "link context")),
    **dict.fromkeys(["ADDRELATION", "SETRELATION", "REMRELATION"], ("tags", "link context")),
    **dict.fromkeys(["ADDRELATIONS", "SETRELATIONS", "REMRELATIONS"], ("tags tags", "link context context")),
    "SUBSTITUTE": ("tags tags place", ""),
    "COPY": ("tags except place", ""),
    "APPEND": ("reading", ""),
    "SETVARIABLE": ("tags tags", ""),
    "REMCOHORT": ("children", ""),
    "ADDCOHORT": ("cohort side children", ""),
    "SPLITCOHORT": ("cohort", ""),
    "MERGECOHORTS": ("cohort", "WITH context"),
    "MOVE": ("children", "side children context"),
    "SWITCH": ("", "WITH context"),
    "JUMP": ("anchor", ""),
    "EXECUTE": ("anchor", ""),
    "EXTERNAL": ("program", ""),
}
# They could loop, or start a program. They are compiled, but not run.
_NEVER_RUN = (
    "JUMP",
    "EXECUTE",
    "EXTERNAL",
    "MOVE",
    "SWITCH",
    "SPLITCOHORT",
    "MERGECOHORTS",
    "ADDCOHORT",
    "RESTORE",
)
_RUN_ONCE = sorted({*SHAPES} - {*_NEVER_RUN})
_SETTINGS = [
    *("SOFT-DELIMITERS = a)b :-( ;", "MAPPING-PREFIX = @ ;"),
    *("SUBREADINGS = LTR ;", "PREFERRED-TARGETS = n v) ;"),
    *("PARENTHESES = (a b) (c d) ;", "STATIC-SETS = N ;", "REOPEN-MAPPINGS = @X ;", "LIST-TAGS += sg pl ;"),
    *("OPTIONS += addcohort-attach ;", "LIST N += det ;", "SETS\n", ";", '"<stray>"\n', "ANCHOR here ;"),
    *('TEXT-DELIMITERS = /^<p/r ;', "UNDEF-SETS = V ; LIST V = v ;"),
]  # fmt: skip


class Writer:
    """`rules` holds the type of each rule written so far."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.rules = []

    def grammar(self):
        parts = [self.keyword("DELIMITERS") + self.glue() + '="<.>"' + self.end()]
        parts += [self.definition(name, SET_NAMES[:at]) for at, name in enumerate(SET_NAMES)]
        parts += [self.keyword("TEMPLATE") + " t =" + self.glue() + self.tests(template=False) + self.end()]
        parts += [setting + self.gap() for setting in self.random.sample(_SETTINGS, 3)]
        for header in ("BEFORE-SECTIONS", "SECTION", "CONSTRAINTS", "AFTER-SECTIONS"):
            name = self.pick("\n", " # notes ;\n", f" {header.lower()}1 ;\n", " :SAFE ;\n")
            types = ("SELECT", "REMOVE") if header in ("SECTION", "CONSTRAINTS") else _RUN_ONCE
            parts += [
                "\n",
                self.keyword(header),
                name,
                self.rule(self.pick(*types)),
                self.rule(self.pick(*types)),
            ]
        parts += ["\nNULL-SECTION\n", self.rule(self.pick(*_NEVER_RUN)), self.pick("", '\nEND\n( " notes')]
        return "".join(parts).replace("\n", self.pick("\n", "\n", "\r\n"))

    def pick(self, *choices):
        return self.random.choice(choices)

    def maybe(self, text):
        return self.pick("", "", text)

    def gap(self):
        return self.pick(*"      ", "\t", "\xa0", "\n  ", ' # a " ( ; comment\n', "\u2028")

    def glue(self):
        """What may stand between two parts where nothing has to."""
        return self.pick("", " ", self.gap())

    def end(self):
        return self.glue() + ";" + self.pick("\n", "\n", "", " ", "#x\n", ";\n", "\n\f\n")

    def keyword(self, word):
        return self.pick(word, word, word.lower(), word.title())

    def word(self, word):
        """A keyword after a set."""
        return self.gap() + self.keyword(word) + self.glue()

    def group(self):
        tags = (self.pick(*PLAIN_TAGS * 8, *ODD_TAGS) for _ in range(self.pick(1, 1, 1, 2)))
        return "(" + self.gap().join(tags) + self.glue() + ")"

    def definition(self, name, known):
        if known and self.pick(True, False):
            return f"{self.keyword('SET')} {name} ={self.glue()}{self.set(known)}{self.end()}"
        members = (
            self.pick(self.group(), *PLAIN_TAGS, self.pick(*ODD_TAGS)) for _ in range(self.pick(1, 2, 3))
        )
        return (
            f"{self.keyword('LIST')}{self.glue()}{name} ={self.glue()}{self.gap().join(members)}{self.end()}"
        )

    def set(self, names=SET_NAMES):
        operand = self.pick(self.group(), self.group(), self.pick(*names), self.pick("$$N", "N", "N"))
        if self.random.random() < 0.8:
            return operand
        before = self.glue() if operand.endswith(")") else self.gap()
        return operand + before + self.pick("OR", "or", "|", "+", "-", "^") + self.gap() + self.set(names)

    def tests(self, depth=0, *, template=True):
        kind = self.pick(*["plain"] * 8, "or", "brackets", "template")
        text = self.maybe(self.keyword(self.pick("NOT", "NEGATE", "ALL")) + self.glue())
        if kind == "or" and depth < 2:
            text += self.word("OR").join(f"({self.tests(depth + 1, template=template)})" for _ in "12")
        elif kind == "brackets":
            text += f"[{self.glue()}{self.set()}, {self.pick('N', 'V OR N')}{self.glue()}]"
        elif kind == "template" and template:
            text += self.maybe("-1 ") + "T:t"
        else:
            text += self.pick(*POSITIONS) + " " + self.glue() + self.set()
            text += self.maybe(self.word(self.pick("BARRIER", "CBARRIER")) + self.set())
        is_linked = self.random.random() < 0.25
        return text + (self.word("LINK") + self.tests(depth, template=template) if is_linked else "")

    def context(self):
        return f"({self.glue()}{self.tests()}{self.glue()})"

    def part(self, name):
        side = self.word(self.pick("BEFORE", "AFTER"))
        return self.gap() + {
            "tags": self.pick("(@Y)", "(sg x)"),
            "reading": '("c" n)',
            "cohort": '("<c>" "c" n)',
            "anchor": "(END)",
            "program": self.pick("ONCE /bin/cat", 'always "/a b/(c)"'),
            "side": side,
            "place": self.maybe(side + self.set()),
            "except": self.maybe(self.word("EXCEPT") + "(sg)"),
            "children": self.pick("", "NOCHILD ", "WITHCHILD (*)"),
            "link": self.word(self.pick("TO", "FROM")),
            "context": self.context(),
        }.get(name, name)

    def rule(self, keyword):
        self.rules.append(keyword)
        before, after = ("".join(map(self.part, shape.split())) for shape in SHAPES[keyword])
        text = self.maybe(self.pick('"<a>" ', '"<[ab]>"r\t', '"<a>"\n')) + self.keyword(keyword)
        text += self.maybe(self.pick(":name", " :r1", ":a:b", ":", ":1)"))
        if keyword != "EXTERNAL":
            text += self.maybe(" " + self.keyword(self.pick(*FLAGS)))
        text += before + self.pick(self.gap(), self.word("TARGET")) + self.set() + " "
        text += self.maybe(self.word("IF")) + self.glue().join(
            self.context() for _ in range(self.pick(0, 1, 1, 2))
        )
        return text + after + self.pick(*[self.end()] * 9, "\n")
