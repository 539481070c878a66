"""Spell each particle verb as the corpus spells it where its two parts stand together."""

from harvest.model.database import Connection

_PARTICLE_VERBS = "SELECT lemma, verb, particle, count, distant FROM {table}"
_VERBS = "SELECT lemma FROM lemmas WHERE pos IN (SELECT pos FROM {table})"
_MULTIWORD_JOINTS = "=_"


def particle_spellings(connection: Connection, table: str) -> dict[str, str]:
    """Map `rufen an` to `anrufen`, and `give up` to `give=up` if the corpus has that lemma.

    That `set up` is not `upset` does not show in the pair, so joining is decided for the language as a
    whole. It has two signs: the joined verbs occur, and the particles stand away from their verbs. Their
    shares add up to about 1.6 in German, and to 0.2 in English.

    `table` has the particle verbs as they were counted, and the view `lemmas` all other verbs.
    """
    rows = connection.execute(_PARTICLE_VERBS.format(table=table)).fetchall()
    if not rows:
        return {}
    lemmas, verbs, particles, counts, distant = zip(*rows, strict=True)
    known = {lemma for (lemma,) in connection.execute(_VERBS.format(table=table)).fetchall()}
    joined = [particle + verb for verb, particle in zip(verbs, particles, strict=True)]
    if len(known.intersection(joined)) / len(set(joined)) + sum(distant) / sum(counts) > 1:
        return {old: new for old, new in zip(lemmas, joined, strict=True) if old != new}
    multiwords = ((lemma, lemma.replace(" ", joint)) for lemma in lemmas for joint in _MULTIWORD_JOINTS)
    return {old: new for old, new in multiwords if old != new and new in known and old not in known}
