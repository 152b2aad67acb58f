"""The Compose view."""

from internals import EXAMPLES


def test_the_examples_a_typed_expression_and_its_link(visit):
    tab = visit("view=compose&codebook=golay").finished()
    for example, answer in zip(EXAMPLES, ("Lima", "Rex", "Thu", "Peso"), strict=True):
        tab.click(example)
        tab.until(lambda answer=answer: f"nearest to {answer}," in tab.text("headline"))
    tab.click("Back")
    tab.until(lambda: "the role ~Currency" in tab.text("headline"))
    tab = visit("view=compose").finished()
    tab.click("The dollar of Mexico")
    tab.until(lambda: "nearest to Peso," in tab.text("headline") and "Shown on golay" in tab.text("warning"))
    assert "codebook" not in tab.page.locator(".page").get_attribute("data-query")

    tab.page.get_by_label("Expression").fill("x = Taste * Sweet\nx * ~Taste / 2")
    tab.click("Compute")
    tab.until(lambda: "Line 2: Found '/'" in tab.text("warning"))
    tab.page.get_by_label("Expression").fill("x = Taste * Sweet\nx * ~Taste")
    tab.page.get_by_label("Roles").fill("Taste")
    tab.click("Compute")
    tab.until(lambda: "roles=Taste" in tab.page.url)
    tab.page.reload()
    tab.until(lambda: "Sweet, with a similarity of 1.00" in tab.text("headline"))
    assert tab.until(lambda: tab.column("symbols", 1, "right"))[0] > 0.999
