import pandas as pd
from click.testing import CliRunner

import harness
import kropcore as kc
from internals import main


def test_reproduce_writes_a_report_that_opens_offline(browser, tmp_path):
    result = CliRunner().invoke(main, ["reproduce", "--quick", "--seed", "4", "--max-bytes", 2**27, "--out", tmp_path])
    assert result.exit_code == 0, result.output
    timing, capacity, mutable = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("timing", "capacity", "mutable"))
    expected = kc.experiments.capacity("binary", 8, 16, seed=4).retrieval_rate.tolist()
    assert capacity.query("codebook == 'binary' and K == 8 and M == 16").retrieval_rate.tolist() == expected

    tab = harness.Tab(browser, (tmp_path / "report.html").as_uri()).loaded()
    text = tab.page.inner_text("body")
    assert tab.page.locator(".bk-Figure").count() == 8
    assert "skipped at K = 13" in text
    assert f"krop {kc.__version__}" in text
    assert tab.page.locator(".verdict").all_inner_texts() == kc.claims.judge(timing, capacity, mutable).verdict.tolist()
    assert tab.faults == []
    tab.page.close()

    def stability(rows):
        return kc.claims.judge(timing, capacity, rows).set_index("claim").filter(like="stable", axis=0).verdict.item()

    falling = 1 - mutable.step / 30
    assert stability(mutable.assign(retrieval_rate=0.9)) == "holds"
    assert stability(mutable.assign(retrieval_rate=falling.where(mutable.K == 8, 1))) == "holds in part"
    assert stability(mutable.assign(retrieval_rate=falling)) == "does not hold"
