"""The console names who acted, and shows how the rules changed."""

from playwright.sync_api import expect

from tests.support.service import bearer, token

MARKUP = "<img src=x onerror=alert(1)>"


def signed_in(console, guarded, queue, **view):
    page = console(guarded, queue=queue.name, **view)
    page.locator("#token").fill(token("viewer", "v"))
    page.keyboard.press("Enter")
    return page


def test_the_history_tells_a_platforms_acts_from_peoples_own(console, guarded):
    queue = guarded.new_queue()
    queue.post("/drivers/ana/join", bearer("driver", "ana"))
    queue.post("/drivers/ana/leave", bearer("platform", MARKUP))
    queue.request(trip_id="t")
    queue.post("/trips/t/cancel", bearer("platform", "backend"))
    events = signed_in(console, guarded, queue).locator("#latest-events li > span")
    for sentence in (
        "Driver ana joined at place 1.",
        f"Driver ana left the line. This was done by {MARKUP}.",
        "Trip t was cancelled. This was done by backend.",
        "The queue's rules were set by tests, as revision 1.",
    ):
        expect(events.filter(has_text=sentence)).to_have_text(sentence)


def test_each_revision_shows_its_author_and_differences(console, guarded):
    fare = {"name": MARKUP, "trips_per_minute": 1, "earnings": 30}
    queue = guarded.new_queue(destinations=[fare])
    for capacity in range(1, 5):
        guarded.http.patch(queue.path, json={"capacity": capacity})
    page = signed_in(console, guarded, queue, screen="rules")
    items = page.locator("#revision-list > li")
    expect(items).to_have_count(5)

    patch = {"bins": [[1, 2]], "destinations": [fare | {"earnings": 45}]}
    guarded.http.patch(queue.path, json=patch, headers=bearer("operator", "olga"))
    expect(items.first).to_contain_text("Revision 6")
    expect(items.first).to_contain_text("by olga")
    expect(items.first.locator("tbody :is(th, td)")).to_have_text(
        ["bins", "not set", "[[1,2]]", f"destinations › {MARKUP} › earnings", "30", "45"]
    )
    page.get_by_role("button", name="Show older revisions").click()
    expect(items.last).to_contain_text("the first rules on record")
    expect(items).to_have_count(6)
    expect(page.locator("#earlier-revisions")).to_be_hidden()
