"""`cgharvest reindex`."""

from cgstream.commandline.options import JobsOption
from pipelines.commands.models.merge import merge
from pipelines.options import ConstantOption, MemoryOption, MinCountOption, ModelArgument, WeightingOption


def reindex(
    model: ModelArgument,
    min_count: MinCountOption = None,
    weighting: WeightingOption = None,
    constant: ConstantOption = None,
    jobs: JobsOption = None,
    memory: MemoryOption = None,
) -> None:
    """Rebuild a model's scores and index from its counts, with new settings if any are given.

    \b
    Example:
      cgharvest reindex model --min-count 5
    """
    merge([model], model, min_count, weighting, constant, jobs, memory)
