from pathlib import Path

from conftest import gouge, size_of, summary


def differing(folder):
    return [finding["statement"] for finding in summary(folder)["findings"]
            if not finding["agrees"]]


def test_the_paper_has_its_figures_and_known_differences():
    gouge("paper -o out")
    found = summary("out")
    assert len(found["figures"]) == 18
    assert all(size_of(Path("out", name).with_suffix(".pdf")) for name in found["figures"])
    assert len(found["findings"]) == 39
    assert not any("nan" in finding["measured"] for finding in found["findings"])
    known = ["B = 0.217", "no band from 100 MPa", "grows fastest", "keeps its width", "2.3e-3"]
    assert len(differing("out")) == len(known)
    assert all(words in statement for words, statement in zip(known, differing("out")))


def test_verdicts_follow_the_results():
    gouge("paper --no-plots -o out layer.height=12 layer.elements=100")
    assert any("width at onset" in statement for statement in differing("out"))
