"""Learn from a teacher: from what a mode's own tagger chooses, or from what a parser does."""

import warnings
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import compress, pairwise
from pathlib import Path
from typing import NamedTuple

from cgeval.alignment import counterparts
from cgeval.readings import reading_keys
from cgstream.errors import InputError
from cgstream.formats.registry import APERTIUM
from cgstream.limits import HARD_LIMIT
from cgstream.programs.modes import Mode
from cgstream.programs.pipe import Pipe
from cgstream.programs.process import ProgramError, run_command
from cgstream.reading import parse_document
from cgstream.sentences import sentences
from cgstream.tokens import Unit
from enrich.choice.weights import Weights
from enrich.choice.words import WordReader
from harvest.model.index import Index
from harvest.model.publishing import workspace
from harvest.model.weights import publish_with_weights
from harvest.read.sources import Corpus
from pipelines.blocks.passages import PassageCounts
from pipelines.blocks.raw_text import write_raw_text
from pipelines.bootstrap import tasks
from pipelines.bootstrap.annotator import Annotator
from pipelines.bootstrap.folder import is_whole
from pipelines.bootstrap.job import Run
from pipelines.bootstrap.texts import Block
from pipelines.harvesting import harvest
from pipelines.training.examples import training_example
from pipelines.training.learner import OWN_COUNTS, learn

_TAGGED, _REST, _SAMPLE, _SAMPLE_TRACE = "tagged", "rest", "sample", "sample-trace"
_PASSAGE = 10  # sentences that are held out together, since neighbours share their rare words
_MIN_STRIDE = 4  # at most one passage in so many is held out
_SAMPLE_BLOCKS = 4  # the most text to hold out: some 100,000 words, which are learnt from in memory
_TRIAL = 1000  # units on which to find out whether the tagger runs at all


class Tagger(NamedTuple):
    """A mode's own tagger, with the grammar that runs before it."""

    mode: Mode
    command: list[str]
    annotator: Annotator

    def tag(self, text: str) -> str:
        """Choose one reading for each unit of an analysed text."""
        # An HMM needs the grammar's help. A perceptron does not, and would only inherit its wrong removals.
        if not self.mode.has_perceptron:
            text = self.annotator.disambiguate(text, trace=self.mode.tagger_reads_trace)
        text = text.replace("\0", "\n")
        tagged = run_command(self.command, text, self.annotator.timeout)
        given, returned = (_count_units(each) for each in (text, tagged))
        if returned != given:
            cause = f"wrote {returned:,} of {given:,} units. Run it alone on the text to see why."
            raise ProgramError(cause, self.command[0])
        return tagged


def working_tagger(run: Run) -> Tagger | None:
    """Return the tagger of the job's mode, if it has one that runs. One that fails draws a warning."""
    mode = run.job.mode
    if not mode or not mode.tagger:
        return None
    tagger = Tagger(mode, mode.tagger, run.annotator)
    *_, text = next(run.blocks[0].passages())
    try:
        tagger.tag("".join(APERTIUM.split(text)[:_TRIAL]))
    except InputError as error:
        if error.source != tagger.command[0]:
            raise
        warnings.warn(f"{error}\nThe mode's tagger does not run, so the grammar alone teaches.", stacklevel=2)
        return None
    return tagger


def learn_from_tagger(run: Run, tagger: Tagger) -> Path:
    """Count what a tagger chooses, learn weights that choose likewise, and return the model.

    The weights are learnt on a sample of the text, over the counts of the rest. Counts that knew the sample
    would be trusted too much.
    """
    folder, scratch = run.folder, run.folder.scratch
    model = folder.teacher / "model"
    identity = [Pipe([tagger.command]).identity(), tagger.mode.tagger_reads_trace]
    run.renew("teacher", [folder.teacher], identity)
    if is_whole(model):
        return model
    stride = max(_MIN_STRIDE, len(run.blocks) // _SAMPLE_BLOCKS)
    task = partial(_tag_block, tagger=tagger, stride=stride)
    work = list(enumerate(run.blocks))
    done = list(run.on_blocks(task, work, "Tagging", identity, stride))
    tasks.report_problems((account for each in done for account in each.result), APERTIUM.name)
    files = {name: scratch / name for name in (_REST, _SAMPLE, _SAMPLE_TRACE)}
    folder.join([each.folder for each in done], files | {_TAGGED: folder.teacher / _TAGGED}, keep=True)
    if not _count_units(files[_SAMPLE].read_text("utf-8")):  # the text is too short to hold any out
        run.harvest(folder.teacher / _TAGGED, model)
        return model
    run.harvest(folder.teacher / _TAGGED, scratch / "counts")
    run.harvest(files[_REST], scratch / "counts-of-rest")
    weights = _learn_weights(Index(scratch / "counts-of-rest"), files[_SAMPLE_TRACE], files[_SAMPLE])
    with workspace(model) as space:
        publish_with_weights(space, scratch / "counts", weights.table)
    return model


def learn_from_parser(run: Run) -> Path:
    """Parse the text, carry the parser's choices over to the analyser's readings, and return the model."""
    job, folder = run.job, run.folder
    assert job.analyser
    folder.renew("teacher", "parser", [folder.teacher])
    folder.teacher.mkdir(exist_ok=True)
    corpora = list(run.raw)
    if run.analysed:
        write_raw_text(run.analysed, folder.scratch / "words")
        corpora.append(Corpus([folder.scratch / "words"]))
    harvest(
        corpora,
        folder.teacher / "model",
        parser=job.parser,
        parser_folder=job.parser_folder,
        parses=job.parses or folder.parses,
        analyser=job.analyser.commands,
        analyser_folder=job.analyser.folder,
        grammar=job.grammar,
        tagset=job.tagset,
        encoding=job.encoding,
        classes=job.classes,
        dictionaries=job.dictionaries,
        min_count=job.min_count,
        jobs=job.jobs,
        memory=job.memory,
        cluster=job.cluster,
        timeout=job.timeout,
        progress=True,
    )
    return folder.teacher / "model"


def _tag_block(work: tuple[int, Block], folder: Path, tagger: Tagger, stride: int) -> list[PassageCounts]:
    """Tag a block, with every `stride`-th passage apart. Those passages are traced too."""
    number, block = work
    passages = [passage for *_, text in block.passages() for passage in _passages(text)]
    is_held_out = [(number + at) % stride == stride - 1 for at in range(len(passages))]
    sample = "".join(compress(passages, is_held_out))
    rest = "".join(passage for passage, is_out in zip(passages, is_held_out, strict=True) if not is_out)
    outputs = {
        _REST: tagger.tag(rest),
        _SAMPLE: tagger.tag(sample),
        _SAMPLE_TRACE: tagger.annotator.disambiguate(sample, trace=True),
    }
    outputs[_TAGGED] = outputs[_REST] + outputs[_SAMPLE]
    for name, text in outputs.items():
        (folder / name).write_bytes(text.encode())
    return tasks.check_block(block, tagger.annotator)


def _passages(text: str) -> Iterator[str]:
    """Cut an Apertium stream into runs of a few sentences."""
    units = APERTIUM.split(text.replace("\ufeff", ""))
    parsed = map(lru_cache(maxsize=None)(APERTIUM.parse), units)
    numbered = (Unit(unit.token._replace(line=at)) for at, unit in enumerate(parsed) if unit.token)
    starts = [sentence[0].line for sentence in sentences(numbered, HARD_LIMIT)]
    for start, end in pairwise([0, *starts[_PASSAGE::_PASSAGE], len(units)]):
        yield "".join(units[start:end]) + "\n"


def _count_units(text: str) -> int:
    return sum(unit.startswith("^") for unit in APERTIUM.split(text))


def _learn_weights(counts: Index, trace: Path, tagged: Path) -> Weights:
    offered, chosen = (parse_document(path.read_text("utf-8"), APERTIUM.name) for path in (trace, tagged))
    partners = counterparts(offered.tokens, chosen.tokens)
    rights = (reading_keys(partner.readings, counts.tagset) if partner else () for partner in partners)
    text = list(sentences((piece.unit for piece in offered.pieces), HARD_LIMIT))
    example = training_example(WordReader(counts), text, rights)
    return learn([example], OWN_COUNTS, with_grammar=any(token.removed for token in offered.tokens))
