"""Print the optional extra that the corpus of a name needs, if any, so that `make harvest` can install it."""

import sys

from cgstream.commandline.console import run
from pipelines.corpora import find_corpus
from pipelines.parsing.parsers.choosing import library_of


def print_extra(corpus: str) -> None:
    if found := library_of(find_corpus(corpus).harvest.get("parser", [])):
        print(found[0])


if __name__ == "__main__":
    run(lambda: print_extra(sys.argv[1]))
