"""A preview's page in Chromium."""

import pytest
from playwright.sync_api import expect

from browsing import chromium
from previewing import PAGE, PATIENCE, PROJECT, edit, previewing

PLACE = "[scrollY, document.querySelector('.scroll').scrollTop]"


@pytest.mark.lengthy
def test_a_page_follows_the_files_and_keeps_its_place(write):
    for name, text in PROJECT.items():
        write(name, text)
    soon = {"timeout": 1000 * PATIENCE}
    with chromium() as browser, previewing("book.yaml") as preview:
        page = browser.new_page(viewport={"width": 1100, "height": 500})
        faults = []
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url.startswith((preview.url, "data:")) or faults.append(request.url))
        main = page.locator("main")
        page.goto(preview.url + PAGE[1:])
        expect(main).to_contain_text("2468", **soon)
        page.evaluate("document.fonts.ready")
        page.evaluate("scrollTo(0, 120); document.querySelector('.scroll').scrollTop = 700")
        assert page.evaluate(PLACE) == [120, 700]

        edit("spring.yaml", "1234", "1235")
        expect(main).to_contain_text("2470", **soon)
        page.wait_for_function(f"{PLACE}.join() === '120,700'")

        edit("spring.yaml", "k*x", "c*x")
        expect(page.locator("pre")).to_contain_text("spring.yaml:7:", **soon)
        edit("spring.yaml", "c*x", "2*k*x")
        expect(main).to_contain_text("4940", **soon)
        page.wait_for_function(f"{PLACE}.join() === '120,700'")

        edit("book.yaml", ", items: [forces.yaml]", "")
        page.wait_for_url("**/html/index.html", **soon)
        expect(main).to_have_css("opacity", "1")

        preview.interrupt()
        expect(page.locator("#propbook-preview")).to_contain_text("The preview has stopped", **soon)
        expect(main).to_have_css("opacity", "0.3")
        assert faults == []
