"""The console needs no mouse."""

from playwright.sync_api import expect


def tab_to(page, target):
    """Fails if the Tab key never reaches it."""
    expect(target).to_be_visible()
    for _ in range(60):
        if target.evaluate("(node) => node === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"{target} can't be reached by keyboard")


def test_the_keyboard_alone_pauses_removes_and_restores(console, service, queue):
    page = console(service, queue=queue.name)
    keys = page.keyboard

    tab_to(page, page.get_by_role("button", name="Pause queue"))
    keys.press("Enter")
    keys.press("Escape")
    expect(page.get_by_role("dialog")).to_be_hidden()
    assert not queue.get().json()["paused"]
    for label, paused in (("Pause", True), ("Resume", False)):
        keys.press("Enter")
        tab_to(page, page.get_by_role("dialog").get_by_role("button", name=label, exact=True))
        keys.press("Enter")
        expect(page.locator("#paused")).to_be_visible(visible=paused)
        assert queue.get().json()["paused"] is paused
        keys.press("Escape")
        expect(page.locator("#pause")).to_be_focused()

    tab_to(page, page.get_by_role("slider"))
    keys.press("ArrowDown")
    expect(page.get_by_role("slider")).to_have_attribute("aria-valuetext", "Place 2: b, waiting")
    keys.press("Enter")
    expect(page.locator("#subject")).to_be_focused()

    for label, standing, line in (
        ("Remove", "Out of the line", "acde"),
        ("Restore", "place 2 of 5", "abcde"),
    ):
        tab_to(page, page.locator("#details").get_by_role("button", name=label))
        keys.press("Enter")
        expect(page.get_by_label("Reason")).to_be_focused()
        keys.type(f"{label} by keyboard\n")
        expect(page.locator("#confirm-title")).to_contain_text("done")
        keys.press("Escape")
        expect(page.locator("#standing")).to_contain_text(standing)
        assert queue.line() == list(line)
    reasons = [event["reason"] for event in queue.events("driver_removed", "driver_restored")]
    assert reasons == ["Remove by keyboard", "Restore by keyboard"]
