import pytest

from tests.pipelines.review.texts import nouns_only


@pytest.fixture(scope="session")
def base(tmp_path_factory):
    return nouns_only(tmp_path_factory.mktemp("review"))
