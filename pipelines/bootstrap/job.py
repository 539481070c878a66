"""A bootstrap's inputs, and the steps that come first whatever it learns from."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from tqdm import tqdm

from cgstream.programs.modes import Mode
from cgstream.programs.pipe import Pipe, Steps
from cgstream.programs.process import DEFAULT_TIMEOUT
from cgstream.tagsets.loading import load_tagset
from cgtune.grammar.runnable import runnable_grammar, tests_our_tags
from harvest.build import harvest
from harvest.model.manifest import FORMAT_VERSION
from harvest.model.settings import Scoring
from harvest.read.sources import Corpus
from harvest.run.resuming import Done
from pipelines.blocks.inputs import files_read
from pipelines.blocks.workers import Workers
from pipelines.bootstrap import tasks
from pipelines.bootstrap.annotator import Annotator
from pipelines.bootstrap.folder import Folder
from pipelines.bootstrap.measures import Scorer
from pipelines.bootstrap.raw import analyse, keep_pipes, set_analysed_apart
from pipelines.bootstrap.texts import cut_corpus

_Work = TypeVar("_Work")
_Result = TypeVar("_Result")

_HARVEST_BLOCK_SIZE = 4 << 20  # small, since the workers keep their memory while a model is harvested
_REVIEWED_BLOCKS = 150  # about 3 million words. A review holds its text in memory, and needs no more.


@dataclass(frozen=True)
class Job:
    """A bootstrap's inputs and settings, named after the flags of the command.

    `test` and `gold` come together. With a `mode`, `analyser` and `grammar` are those of that mode.
    """

    corpora: Sequence[Corpus]
    grammar: Path | None = None
    analyser: Pipe | None = None
    mode: Mode | None = None
    parser: Steps | None = None
    parser_folder: Path = Path()
    parses: Path | None = None
    test: Path | None = None
    gold: Path | None = None
    encoding: str | None = None
    tagset: str | Path | None = None
    classes: Path | None = None
    dictionaries: Sequence[Path] = ()
    min_count: int = Scoring.min_count
    timeout: float = DEFAULT_TIMEOUT
    jobs: int | None = None
    memory: str | None = None
    cluster: str | None = None

    def files(self) -> list[Path]:
        """List all that the job reads."""
        pipes, others = [self.analyser], [self.test, self.gold, *self.dictionaries]
        if self.mode:
            pipes.append(Pipe([self.mode.tagger]) if self.mode.tagger else None)
            others.append(self.mode.path)
        files = files_read(
            self.corpora, pipes=pipes, grammar=self.grammar, tagsets=[self.tagset], classes=self.classes
        )
        return [*files, *filter(None, others)]


class Run:
    """A job under way: its text has been analysed and cut into `blocks`, and its grammar is ready.

    `analysed` has the corpora that came as the analyser's output already, and `raw` the others.
    """

    def __init__(self, job: Job, folder: Folder, workers: Workers) -> None:
        self.job, self.folder, self._workers = job, folder, workers
        grammar = runnable_grammar(job.grammar, job.encoding, folder.scratch) if job.grammar else None
        self.analysed, self.raw = _sort_corpora(job, folder.scratch)
        corpora = list(self.analysed)
        if job.analyser and self.raw:
            workers.check(job.analyser.programs(), job.analyser.data_files())
            corpora.append(Corpus([analyse(self.raw, job.analyser, folder, workers, job.timeout)]))
        self.blocks, format_name, detected = cut_corpus(corpora, folder.scratch)
        tagset = json.dumps(load_tagset(job.tagset or detected).definition)
        uses_our_tags = grammar is not None and tests_our_tags(grammar)
        self.annotator = Annotator(format_name, tagset, grammar, uses_our_tags, job.timeout)
        if grammar:
            workers.check([self.annotator.engine.program])
        self.scorer = None
        if job.test and job.gold:
            self.scorer = Scorer(job.test, job.gold, self.annotator, job.tagset, job.encoding)
        self._settings = [format_name, tagset, grammar]

    def renew(self, step: str, products: Iterable[Path], *inputs: object) -> bool:
        """Remove a step's products if the text, a setting or `inputs` have changed, and say whether so."""
        job, text = self.job, [block.path for block in self.blocks]
        settings = [self._settings, job.classes, job.dictionaries, job.min_count]
        return self.folder.renew(step, [FORMAT_VERSION, text, settings, inputs], products)

    def keep_trace(self) -> None:
        """Write the grammar's trace, so that a review needs no outside program."""
        blocks = self.blocks[:_REVIEWED_BLOCKS]
        self.folder.renew("trace", [[block.path for block in blocks], self._settings], [self.folder.trace])
        if not self.folder.trace.exists():
            done = self.on_blocks(partial(tasks.trace, annotator=self.annotator), blocks, "Tracing")
            self.folder.join([each.folder for each in done], {tasks.TRACE: self.folder.trace})

    def on_blocks(
        self, task: Callable[[_Work, Path], _Result], blocks: Sequence[_Work], name: str, *inputs: object
    ) -> Iterable[Done[_Result]]:
        """Run a task on each block, with a progress bar. `inputs` is what else decides its output."""
        done = self._workers.run(task, blocks, [self._settings, name, *inputs])
        return tqdm(done, name, total=len(blocks), unit=" blocks", leave=False, disable=None)

    def harvest(self, annotated: Path, model: Path, ambiguous: str = "skip") -> None:
        """Count an annotated text into a model, with the job's settings."""
        job = self.job
        harvest(
            [Corpus([annotated], self.annotator.format_name)],
            model,
            tagset=job.tagset,
            encoding=job.encoding,
            classes=job.classes,
            dictionaries=job.dictionaries,
            ambiguous=ambiguous,
            min_count=job.min_count,
            jobs=job.jobs,
            memory=job.memory,
            block_size=_HARVEST_BLOCK_SIZE,
            cluster=job.cluster,
            progress=True,
        )


def _sort_corpora(job: Job, scratch: Path) -> tuple[Sequence[Corpus], Sequence[Corpus]]:
    """Return the corpora that are used as they are, and those whose words go to the analyser."""
    if not job.analyser:
        return job.corpora, []
    corpora = keep_pipes(job.corpora, scratch) if job.mode or job.parser else job.corpora
    return set_analysed_apart(corpora) if job.mode else ([], corpora)
