"""The earlier name of a training example."""

from pipelines.training.examples import training_example as lesson_of

__all__ = ["lesson_of"]
