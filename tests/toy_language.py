"""A language in which an adjective agrees with a noun that stands three words on, beyond any pair's reach."""

import random

from tests.models import cohort

GRAMMAR = 'DELIMITERS = "<.>" ;\nSECTION\nREMOVE (vblex) IF (0 ("<run>")) ;\nREMOVE (n) IF (0 ("<walk>")) ;\n'


def texts(seed, sentences=80):
    """The analyser's output and the gold. The grammar is always wrong about `run` and right about `walk`."""
    chance = random.Random(seed)
    words = []
    for _ in range(sentences):
        number, noun = chance.choice(["sg", "pl"]), f"thing{chance.randrange(1000)}"
        verb = chance.choice(["run", "walk"])
        words += [
            ("big", f"big adj {number}", ["big adj sg", "big adj pl"]),
            *[("very", "very adv", [])] * 2,
            (noun, f"{noun} n {number}", []),
            (verb, f"{verb} vblex pres", [f"{verb} n sg", f"{verb} vblex pres"]),
            (".", ". sent", []),
        ]
    return (
        "".join(cohort(form, *offered or [right]) for form, right, offered in words),
        "".join(cohort(form, right) for form, right, _ in words),
    )
