"""The size past which input is refused, so that memory stays bounded."""

# CG-3 cuts a window at 500 cohorts; 500 traced Kazakh cohorts, the wordiest we measured, take about 70 KB.
MAX_SIZE = 512 * 1024
# CG-3's own limits on the cohorts of a window.
SOFT_LIMIT, HARD_LIMIT = 300, 500


def too_long(what: str) -> str:
    """Word the cause and remedy for a line, cohort or sentence that is past the limit."""
    return (
        f"{what} is longer than the limit of {MAX_SIZE // 1024} KiB. "
        "Check that the file has its line breaks and sentence marks, and that --format is right."
    )
