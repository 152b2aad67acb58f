import errno
import os
import re

import pytest
from pandas.testing import assert_frame_equal

import kropcore as kc
import kropdash
from internals import VIEW_CLASSES, Visitor, link, trend
from screens import FEW, shown, warnings


@pytest.mark.parametrize("name", VIEW_CLASSES)
def test_a_view_alone_has_a_sentence_data_and_a_picture(name):
    view = VIEW_CLASSES[name](K=5, M=3, trials=2, steps=2, grids=FEW).wait(120)
    assert re.search(r"\d.*\.$", view.summary)
    assert len(view.data)
    assert any(name.startswith("plot ") for name in shown(view)[1].parts)
    view.close()


def test_views_that_share_settings_move_together():
    settings = kropdash.Settings(K=4, trials=2)
    Visitor.of(settings).grids = FEW
    codebook, capacity = kropdash.CodebookView(settings), kropdash.CapacityView(settings)
    settings.param.update(K=5, M=3, thetas=[1, 2])
    assert len(codebook.wait(60).data) == 32 * 32
    rows = capacity.wait(60).data.query("plot == 'M' and series == 'krop' and M == 3").reset_index(drop=True)
    expected = kc.experiments.capacity(K=5, M=3, trials=2, thetas=[1, 2])
    assert_frame_equal(rows[expected.columns], expected)
    codebook.close(), capacity.close()


def test_too_large_a_K_falls_back_and_says_so():
    view = kropdash.CodebookView(K=20, codebook="binary").wait(60)
    assert "4,096" in view.summary
    assert "K = 12" in warnings(view)
    view.close()


@pytest.mark.parametrize(
    ("state", "acting"),
    [
        ({"view": "codebook"}, {"K", "M", "codebook", "schedule", "seed"}),
        ({"view": "codebook", "K": 16}, {"K", "codebook", "schedule"}),
        ({"view": "codebook", "codebook": "normal"}, {"K", "M", "codebook", "seed"}),
        ({"view": "steps"}, {"schedule"}),
        ({"view": "overview"}, {"K", "M", "codebook", "schedule", "seed"}),
    ],
    ids=["krop", "too large to read", "normal", "steps", "overview"],
)
def test_a_control_is_shown_only_where_it_acts(state, acting):
    dashboard = kropdash.Dashboard(**{"K": 3} | state, trials=1)
    names = {name.removesuffix(" number") for name in shown(dashboard)[1].actions}
    assert names & {"K", "M", "codebook", "schedule", "seed"} == acting
    dashboard.close()


def test_a_rising_rate_is_not_said_to_hold():
    assert [trend(0.5, end).split()[0] for end in (0.3, 0.51, 0.7)] == ["falls", "holds", "rises"]


def test_a_registered_codebook_is_in_menus_and_links(run_cell):
    assert link.decode("codebook=onehot")[1]
    run_cell()
    values, notes = link.decode("codebook=onehot&K=3")
    dashboard = kropdash.Dashboard(**values).wait(60)
    assert notes == []
    assert '<option value="onehot" selected' in shown(dashboard)[0]
    assert dashboard.view.data.value.sum() == 8
    dashboard.close()

    run_cell(sign=-1)
    again = kropdash.CodebookView(codebook="onehot", K=3).wait(60)
    assert again.data.value.sum() == -8
    again.close()


def test_a_save_that_fails_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def no_room(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "view.html").write_text("old")
    monkeypatch.setattr(os, "fsync", no_room)
    view = kropdash.CodebookView(K=2)
    with pytest.raises(OSError, match="No space"):
        view.save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
    view.close()
