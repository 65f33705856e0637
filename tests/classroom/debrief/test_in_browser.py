"""The debrief as an instructor and a student use it."""

from playwright.sync_api import expect

from tests.pages.checks import SIZES, PageCheck


def test_an_instructor_replays_the_game_asks_why_and_tries_other_rules(lesson, cast, new_page):
    lesson.end()
    page = new_page(user=cast.instructor, viewport=SIZES["laptop"])
    check = PageCheck(page)
    page.goto(lesson.url)
    expect(page.get_by_role("img", name="Price against the true value")).to_be_visible()
    page.locator("#plot-prices").get_by_role("button", name="Table").click()
    expect(page.locator("#plot-prices tbody tr").last).to_contain_text("123.45")
    check.assert_clean()

    page.get_by_role("link", name="Replay the game").click()
    slider, book = page.get_by_role("slider"), page.get_by_role("table", name="Order book")
    slider.fill("235000")
    expect(book.locator("tr.ask")).to_have_text("101.0050")
    expect(page.get_by_role("region", name="News").get_by_text("Profits <i>soar</i>")).to_be_visible()
    expect(page.get_by_text("Ada Alpha")).to_have_count(0)
    page.get_by_label("Show names").check()
    expect(page.get_by_text("Ada Alpha")).to_be_visible()
    page.get_by_role("button", name="Step on").click()
    expect(book.locator("tr.ask")).to_have_text("101.0042")
    check.assert_clean()
    slider.press("Home")
    expect(page.get_by_text("No news so far")).to_be_visible()
    slider.fill("119000")
    page.get_by_role("button", name="Play").click()
    page.get_by_role("link", name="Auction: 10 at 100.00").click()
    expect(page.get_by_role("heading", name="Most volume Decided")).to_be_visible()
    expect(page.get_by_role("img", name="Demand and supply")).to_be_visible()
    check.assert_clean()

    page.get_by_role("link", name="What if").click()
    page.get_by_label("Trading").select_option(label="An auction every hour")
    page.get_by_role("button", name="Run the orders again").click()
    expect(page.get_by_role("row", name="Volume").get_by_role("cell")).to_have_text(["18", "10", "−8"])
    expect(page.get_by_text("Traders would have reacted differently")).to_be_visible()
    check.assert_clean()


def test_a_step_counts_from_where_the_slider_was_put_even_before_that_moment_has_come(lesson, cast, new_page):
    lesson.end()
    page, held = new_page(user=cast.instructor), []
    page.goto(f"{lesson.url}replay/")
    page.route("**/moment/*", lambda route: held.append(route), times=1)
    with page.expect_request("**/moment/*"):
        page.get_by_role("slider").fill("235000")
    page.get_by_role("button", name="Step on").click()
    held[0].continue_()
    expect(page.get_by_role("table", name="Order book").locator("tr.ask")).to_have_text("101.0042")


def test_a_student_on_a_phone_learns_why_their_order_did_not_fill(lesson, new_page):
    lesson.end()
    page = new_page(seat=lesson.cyd.seat, viewport=SIZES["phone"], color_scheme="dark")
    check = PageCheck(page)
    page.goto(f"{lesson.url}mine/")
    expect(page.locator(".split tfoot")).to_have_text("Profit+2’345.00")
    expect(page.get_by_role("img", name="Price against the true value")).to_be_visible()
    check.assert_clean()

    page.emulate_media(media="print")
    expect(page.get_by_role("navigation")).to_have_count(0)
    expect(page.locator(".split")).to_be_visible()
    page.emulate_media(media="screen")

    page.get_by_role("link", name="Why?").click()
    expect(page.get_by_text("While it waited, 8 traded at 101.00, but went to other orders.")).to_be_visible()
    expect(page.get_by_role("row", name="Another trader").first).to_contain_text("20")
    check.assert_clean()
    page.get_by_title("Replay this moment").first.click()
    expect(page.locator(".ladder .own")).to_contain_text("30")
    check.assert_clean()
