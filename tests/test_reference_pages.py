import re
import runpy
from pathlib import Path

import pytest

from rtm.config.emission_tables import Heights, Speciation, load_table
from rtm.config.experiment import ExperimentSettings
from rtm.config.loading import load_case
from rtm.config.species_map import SpeciesMap
from rtm.config.yaml_files import parse_yaml

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
}


@pytest.mark.filterwarnings("ignore")
def test_the_generated_pages_are_current():
    for name, page in runpy.run_path(ROOT / "scripts/reference.py")["PAGES"].items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == page(), "run scripts/reference.py"


def test_links_in_the_manual_lead_somewhere():
    for page, text in PAGES.items():
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)]*)\)", text):
            target = (page.parent / file).resolve() if file else page
            assert target.exists(), f"{page.name} -> {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
                assert anchor in anchors, f"{page.name} -> {file}#{anchor}"


def test_the_manuals_yaml_is_valid(tmp_path):
    for name in ("my_scheme.eqn", "my_schemes.py", "radon.py"):
        (tmp_path / name).touch()
    period = {"start": "2008-05-01", "duration": "1 h"}
    snippets = [
        (page, one) for page, text in PAGES.items() for one in re.findall(r"```yaml\n([^`]*)```", text)
    ]
    assert len(snippets) > 15
    for page, snippet in snippets:
        given = parse_yaml(snippet, page.name, tmp_path)
        if isinstance(given, list):
            load_case(period | {"emissions": given})
        elif "base" in given:
            ExperimentSettings.model_validate(given)
        elif "modes" in given:
            SpeciesMap.model_validate(given)
        elif "speciation" in given:
            load_table(Speciation, "speciation", given["speciation"], page.name)
            load_table(Heights, "heights", given["heights"], page.name)
        else:
            load_case(period | ({"chemistry": {"mechanism": given}} if "reactions" in given else given))
