import re

import pytest

from support.documents import run_examples
from support.paths import ROOT

PAGES = [ROOT / "README.md", ROOT / "NOTICE.md", *sorted((ROOT / "docs").glob("*.md"))]
# test_sharding runs that page, on the clusters that it needs.
WITH_SQL = [page for page in PAGES if "```sql" in page.read_text() and page.name != "sharding.md"]


@pytest.mark.parametrize("page", WITH_SQL, ids=lambda page: page.name)
def test_the_examples_give_what_the_page_says(sample, page, tmp_path):
    assert run_examples(page, sample, tmp_path) > 0


def test_every_link_within_the_project_has_its_target():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else []
            assert not anchor or anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings], (page.name, anchor)
