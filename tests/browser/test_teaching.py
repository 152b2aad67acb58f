import numpy as np

import kropcore as kc

MARKUP = "<img src=x onerror=alert(1)>@{x}"


def test_words(visit, tmp_path):
    tab = visit("view=words&M=3")
    page, chips = tab.page, tab.page.locator(".pairs button")

    def holds(*texts):
        return tab.until(lambda: chips.all_inner_texts() == [f"✓ {text}" for text in texts])

    def act(action, key, value=""):
        page.get_by_label("Key", exact=True).fill(key)
        page.get_by_label("Value", exact=True).fill(value)
        tab.click(action)

    assert holds("France → Paris", "Japan → Tokyo", "Peru → Lima")
    act("Store", "Japan", MARKUP)
    act("Delete", "France")
    assert holds(f"Japan → {MARKUP}", "Peru → Lima")
    assert MARKUP in tab.text("headline")
    assert page.locator("img[src=x]").count() == 0
    act("Ask", "Peru")
    tab.until(lambda: any("Its word: “Lima”" in text for text in tab.column("path", 2, "text")))
    (tmp_path / "saved").write_bytes(tab.download(lambda: tab.export("Memory")))
    assert kc.Memory.load(tmp_path / "saved") == {"Japan": MARKUP, "Peru": "Lima"}

    page.get_by_text("Use your own table").click()
    page.get_by_label("Paste two columns").fill("k\tv\nchat\tcat\nchat\tdog")
    tab.click("Use pasted table")
    tab.until(lambda: "Line 3 repeats" in tab.text("warning"))
    assert page.get_by_label("Paste two columns").input_value().endswith("dog")
    page.get_by_label("Paste two columns").fill("k\tv\nchat\tcat\nBond\t007")
    tab.click("Use pasted table")
    assert holds("chat → cat", "Bond → 007")
    page.locator("input[type=file]").set_input_files(tmp_path / "saved")
    assert tab.until(lambda: chips.all_inner_texts() == [f"Japan → {MARKUP}", "Peru → Lima"])
    tab.unfolded(".slider-zeroed input").press("End")
    tab.until(lambda: "Peru → Lima" not in chips.all_inner_texts())


def test_words_shows_how_it_read_a_table_and_keeps_it_through_a_reload(visit, server, tmp_path):
    tab = visit("view=words")
    page, chips = tab.page, tab.page.locator(".pairs button")

    def holds(*texts):
        return tab.until(lambda: chips.all_inner_texts() == [f"✓ {text}" for text in texts])

    (tmp_path / "ru.csv").write_bytes("кот;2,1;cat\nдом;9,7;house\nлес;1,5;forest\n".encode("cp1251"))
    page.locator("input[type=file]").set_input_files(tmp_path / "ru.csv")
    tab.until(lambda: "3 columns" in tab.text("warning") and "1251" in tab.text("warning"))
    tab.choose("encoding", "cp1251")
    tab.choose("header", True)
    tab.until(lambda: tab.text("sheet").split()[3:7] == ["header", "кот", "2,1", "cat"])
    tab.choose("value-column", 2)
    assert holds("дом → house", "лес → forest")
    tab.choose("header", False)
    assert holds("кот → cat", "дом → house", "лес → forest")

    tab.fill("M", 2)
    tab.until(lambda: "M=2" in page.url)
    page.reload()
    assert holds("кот → cat", "дом → house")
    tab.open_view("steps")
    tab.until(lambda: "view=steps" in page.url)
    page.reload()
    tab.open_view("words")
    assert holds("кот → cat", "дом → house")
    assert page.locator(".control-encoding select").input_value() == "cp1251"

    page.get_by_label("Paste two columns").fill("chat - cat, tomcat\nchien - dog, hound")
    tab.click("Use pasted table")
    tab.until(lambda: "also split at ' - '" in tab.text("warning"))
    tab.choose("separator", " - ")
    assert holds("chat → cat, tomcat", "chien → dog, hound")
    page.goto(f"{server.url}?view=words&M=1")  # a link opens as it was made
    assert holds("France → Paris")


def test_hovering_the_butterfly_lights_two_inputs(visit):
    tab = visit("view=steps&stage=cleanup&hide=K,tour")
    assert not tab.page.locator(".slider-K").is_visible()
    assert tab.page.get_by_role("tab", name="Tour").count() == 0
    tab.click("Step")
    tab.until(lambda: "16 so far, 48 in all" in tab.text("body"))
    tab.page.mouse.move(*tab.position("steps", 1, 6), steps=3)
    ys = np.array(tab.until(lambda: tab.column("steps", 3, "ys"))[0], float)
    assert set(np.round(ys[np.isfinite(ys)])) == {2, 6}
    value = kc.probes.butterfly(kc.schedule("uniform", 10)[:3], 1).query("step == 1").value.iloc[6]
    assert tab.page.get_by_text(" × ").last.inner_text().endswith(f"{abs(value):.3f}")


def test_the_tour_and_the_copy_buttons(visit):
    tab = visit("view=tour")
    tab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.until(lambda: "With 16 numbers" in tab.text("headline"))
    assert tab.page.locator("math").first.is_visible()
    tab.click("It gets narrower")
    tab.until(lambda: "With 4,096 numbers" in tab.text("headline") and "✓ Yes" in tab.text("lesson"))
    assert sum(tab.column("tour-0", 0, "top")[19:22]) == 500
    tab.click("Next")
    tab.page.locator(".strips").wait_for()
    for label, expected in (("Copy link", "?view=tour&seed=587&page=2"), ("Copy as Python", "kc.probes.binding(K=10")):
        tab.export(label)
        tab.until(lambda text=expected: text in tab.page.evaluate("navigator.clipboard.readText()"))


def test_the_joint_read_brings_the_words_back(visit):
    tab = visit("view=words&codebook=golay&M=100")
    wrong = tab.page.locator(".pairs button.wrong")
    tab.until(lambda: wrong.count() > 30)
    assert not tab.page.locator(".control-binding").count()
    among_rows = wrong.count()
    tab.choose("among", "words")
    tab.until(lambda: 0 < wrong.count() < among_rows)
    tab.choose("among", "rows")
    tab.click("Try the joint read")
    tab.until(lambda: "gets 100 (verified)" in tab.text("headline"))
    tab.until(lambda: wrong.count() == 0)
    tab.click("Reset")
    tab.until(lambda: wrong.count() > 30)

    tab.click("Capacity", role="tab")
    tab.fill("trials", 2)
    tab.choose("read", "single")
    tab.click("more")
    tab.click("theory (prediction)")
    prediction = kc.theory.retrieval_rate(10, 100)
    tab.until(lambda: np.isclose(tab.series("retrieval-M", "theory (prediction)").get(100, -1), prediction))
    tab.choose("binding", "map")
    tab.until(lambda: not tab.series("retrieval-M", "theory (prediction)") and "binding=map" in tab.page.url)


def test_a_copy_has_the_latest_change_and_is_offered_by_hand_if_the_browser_refuses(visit):
    tab = visit("K=3").finished()
    tab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    both = "page => ['[data-act=theme]', '[data-copy=\"Copy link\"]'].forEach(each => page.querySelector(each).click())"
    tab.page.locator(".page").evaluate(both)
    tab.until(lambda: tab.page.evaluate("navigator.clipboard.readText()").endswith("?view=codebook&K=3&theme=dark"))

    tab.page.evaluate("delete Navigator.prototype.clipboard; document.execCommand = () => false")
    tab.export("Copy as Python")
    assert "kc.probes.window" in tab.page.get_by_label("The text to copy").input_value()
    assert "Ctrl" not in tab.text("notice")
