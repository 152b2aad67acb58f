import pytest
from bokeh.document import Document
from pandas.testing import assert_frame_equal

import kropcore as kc
import kropdash
from kropdash._views import VIEW_CLASSES


@pytest.mark.parametrize("name", VIEW_CLASSES)
def test_a_view_alone_has_a_sentence_data_and_a_picture(name):
    view = VIEW_CLASSES[name](K=5, M=3, trials=2, steps=2).wait(120)
    assert view.summary.endswith(".")
    assert len(view.data)
    assert any(getattr(model, "renderers", None) for model in view.__panel__().get_root(Document()).references())
    view.close()


def test_views_that_share_settings_move_together():
    settings = kropdash.Settings(K=4, trials=2)
    codebook, capacity = kropdash.CodebookView(settings), kropdash.CapacityView(settings)
    settings.param.update(K=5, M=3, thetas=[1, 2])
    assert len(codebook.wait(60).data) == 32 * 32
    shown = capacity.wait(60).data.query("plot == 'M' and series == 'krop' and M == 3").reset_index(drop=True)
    expected = kc.experiments.capacity(K=5, M=3, trials=2, thetas=[1, 2])
    assert_frame_equal(shown[expected.columns], expected)
    codebook.close(), capacity.close()


def test_too_large_a_K_falls_back_and_says_so():
    view = kropdash.CodebookView(K=20, codebook="binary").wait(60)
    assert "4,096" in view.summary
    assert "K = 12" in view._warnings.text
    view.close()
