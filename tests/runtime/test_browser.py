"""The browser fixtures notice what they promise to, and the content policy is in force."""

from tests.support.browser import Pages


def test_inline_scripts_are_blocked_and_reported(browser, server):
    pages = Pages(browser)
    page = pages()
    pages.expect_status(page, 404)
    page.goto(f"{server.url}/no-such-page")
    with page.expect_console_message(lambda line: "inline script" in line.text):
        page.evaluate("""() => {
            const script = document.createElement("script");
            script.textContent = "window.ran = true";
            document.body.append(script);
        }""")
    assert page.evaluate("window.ran") is None
    errors = pages.close()
    assert any("inline script" in error for error in errors)
    assert not any("404" in error.partition("(http")[0].split() for error in errors)


def test_pages_are_separate_people_in_their_own_time_zones(new_page):
    moscow, omsk = new_page(), new_page(timezone="Asia/Omsk")
    assert moscow.context is not omsk.context
    offsets = [page.evaluate("new Date().getTimezoneOffset()") for page in (moscow, omsk)]
    assert offsets == [-180, -360]
