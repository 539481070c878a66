from tests.browser import browser, page  # noqa: F401 - fixtures
from tests.pipelines.web.dictionary import dictionary_client, dictionary_model  # noqa: F401 - fixtures
