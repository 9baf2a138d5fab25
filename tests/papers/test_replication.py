import pytest

from tsedu.papers.replication import PAPERS, Status, entries


@pytest.mark.parametrize("paper", PAPERS)
def test_each_status_is_borne_out_by_its_comparison(paper):
    assert entries(paper)
    for entry in entries(paper):
        assert entry.note or entry.status is Status.REPRODUCES, entry.table
        if entry.status is Status.NO_INPUTS:
            continue
        found = entry.comparison()
        if entry.status in (Status.REPRODUCES, Status.CONVENTION):
            assert found.matches >= 0.8 * found.cells > 0, (entry.table, found.verdict)
        else:
            assert found.matches < found.cells, (entry.table, found.verdict)
