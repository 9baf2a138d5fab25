import jupyterlab_driver
import pytest


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    if not jupyterlab_driver.BROWSER:
        pytest.skip("no Chromium on PATH: install it, or name a browser in TSEDU_BROWSER")
    folder = tmp_path_factory.mktemp("lab")
    with jupyterlab_driver.server(folder) as facts, jupyterlab_driver.browser_page() as page:
        yield page, facts
