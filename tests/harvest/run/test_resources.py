"""How cores and memory are divided."""

import pytest

from harvest.run.resources import plan_resources


@pytest.mark.parametrize(
    ("jobs", "memory", "tasks", "megabytes"),
    [(2, "4G", 2, 72), (2, "512M", 2, 6), (64, "512M", 3, 2), (64, None, 64, 35)],
)
def test_less_memory_gives_smaller_blocks_and_then_fewer_tasks(jobs, memory, tasks, megabytes):
    plan = plan_resources(jobs, memory)
    assert (plan.jobs, plan.block_size >> 20) == (tasks, megabytes)


@pytest.mark.parametrize(
    ("jobs", "memory", "overlaps"), [(2, "2G", True), (1, "2G", False), (2, "512M", False)]
)
def test_queries_overlap_only_with_cores_and_memory_to_spare(jobs, memory, overlaps):
    assert plan_resources(jobs, memory).overlaps_queries == overlaps
