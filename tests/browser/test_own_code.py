"""A user's own codebook and tab, by the commands of the manual."""

import re
import shlex
from pathlib import Path

import panel as pn

import forks
import harness
import kropcore as kc
import kropdash
import servers

HOW_TO = (Path(__file__).parents[2] / "docs/how-to/codebook.md").read_text("utf-8")


def app():
    settings = kropdash.Settings(K=6)
    size = pn.bind(lambda K: f"Mine has N = {settings.book().N}", settings.param.K)
    return kropdash.Dashboard(settings, tabs={"Mine": size, "<b>Notes</b>": "Some notes"})


def test_the_how_to_takes_a_codebook_through_a_sweep_and_the_dashboard(browser, tmp_path):
    (tmp_path / "cosines.py").write_text(re.search(r"```python\n(.*?)```", HOW_TO, re.S)[1], "utf-8")
    sweep, serve = (shlex.split(line) for line in re.findall(r"```sh\nkrop (.*)", HOW_TO))
    forks.output_of("-m", "kropdash", *sweep, "--workers", "2", cwd=tmp_path)
    rates = kc.experiments.load(tmp_path / "results").query("M == 16").groupby("codebook")["retrieval_rate"].mean()
    assert rates.round(2).to_dict() == {"cosines": 0.27, "krop": 1.0}

    with servers.krop(*serve[1:], cwd=tmp_path) as server:
        tab = harness.Tab(browser, server.url + "?view=codebook&K=5").loaded()
        with tab.page:
            tab.choose("codebook", "cosines")
            tab.page.get_by_text("This cosines").wait_for()
            assert not tab.faults


def test_a_tab_of_ones_own_follows_the_controls_and_gives_way_to_ours(browser):
    port = harness.free_port()
    with servers.panel(app, port), browser.new_page() as page:
        page.goto(f"http://localhost:{port}/")
        for _ in range(2):
            page.get_by_role("tab", name="Mine").click()
            page.get_by_text("Mine has N = ").wait_for()
            page.locator(".view-codebook").wait_for(state="detached")
            K = int(page.locator(".slider-K input[type=range]").input_value())
            before = page.get_by_text("Mine has N = ").inner_text()
            page.locator(".slider-K input[type=range]").press("ArrowRight")
            page.get_by_text(f"Mine has N = {2 * int(before.split()[-1])}").wait_for()
            page.get_by_role("tab", name="<b>Notes</b>").click()
            page.get_by_text("Some notes").wait_for()
            page.get_by_role("tab", name="Codebook").click()
            page.get_by_text("Some notes").wait_for(state="detached")
            page.locator(".view-codebook").wait_for()
            assert int(page.locator(".slider-K input[type=range]").input_value()) == K + 1
