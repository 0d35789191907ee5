"""What an investigator can do with the report."""

import base64
import re
import unittest

from report_page import PageTest, ledger_of
from sample_ledger import sample_ledger

# Three rings through "hub", in January, February and March.
RINGS = "from,to,date,amount\n" + "".join(
    f"{a},{b},2026-0{month}-1{hop},{1000 * month - hop}\n"
    for month, ring in enumerate((["hub", "a", "b"], ["hub", "c", "d", "e"], ["hub", "f&g=", "h"]), 1)
    for hop, (a, b) in enumerate(zip(ring, ring[1:] + ring[:1]))
)

# Texts that leave their drawing or their box, or run into each other.
CLIPPED = """[...document.querySelectorAll("svg")].flatMap((svg) => {
  const frame = svg.getBoundingClientRect();
  const boxes = [...svg.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
  const meets = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 3 && b.top < a.bottom - 3;
  return boxes.filter(([, box]) => box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - 1 ||
    box.bottom > frame.bottom + 1 || boxes.some(([, other]) => other !== box && meets(box, other))).map(([text]) => text);
}).concat([...document.querySelectorAll(".item, #figures b")]
  .filter((box) => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 2).map((box) => box.textContent))"""


class ReportUseTest(PageTest):
    def show_rings(self) -> None:
        self.show("--file", self.write("rings.csv", RINGS), height=1400)

    def test_steps_through_the_rings_of_a_group(self) -> None:
        self.show_rings()
        self.click("#tab-groups")
        self.assertEqual(len(self.column(1)), 10)
        for number, ring in enumerate((["hub", "f&g=", "h"], ["hub", "c", "d", "e"], ["hub", "a", "b"]), 1):
            self.click("#next")
            self.assertIn(f"Ring {number} of 3", self.text("#step"))
            for selector in (".node title", ".lane text", "#rows td:nth-child(2)"):
                self.assertCountEqual(self.browser.texts(selector), ring)
        self.click("#previous")
        self.assertIn("Ring 2 of 3  ·  4 hops  ·  1,997 went", self.text("#step"))
        self.click("#all-rings")
        self.assertEqual(len(self.column(1)), 10)

    def test_zooms_pans_and_drags(self) -> None:
        self.show_rings()
        browser = self.browser

        def places() -> list[float]:
            return list(browser.value("[...document.querySelectorAll('.node')].map(n => n.transform.baseVal[0].matrix.e)"))

        def moves(before: list[float]) -> list[int]:
            return [round(now - then) for now, then in zip(places(), before)]

        start = places()
        browser.drag(*browser.middle(".node .mark"), 30)
        self.assertEqual(moves(start), [30] + [0] * (len(start) - 1))
        start = places()
        x, y = browser.middle("#network svg")
        browser.drag(x - 150, y - 170, 20)
        self.assertEqual(set(moves(start)), {20})
        browser.call("Input.dispatchMouseEvent", type="mouseWheel", x=x, y=y, deltaX=0, deltaY=-500, modifiers=2)
        browser.value("new Promise(done => setTimeout(done, 300))")
        self.assertGreater(max(places()) - min(places()), 1.5 * (max(start) - min(start)))
        self.click('#zoom [value="0"]')
        self.assertEqual(set(moves(start)), {0})

    def test_the_wheel_and_a_swipe_scroll_the_page_until_it_is_zoomed(self) -> None:
        self.show("--file", self.write("rings.csv", RINGS), height=500)
        self.browser.call("Emulation.setTouchEmulationEnabled", enabled=True)
        self.addCleanup(self.browser.call, "Emulation.setTouchEmulationEnabled", enabled=False)
        call = self.browser.call

        def turn_wheel(x: float, y: float) -> None:
            call("Input.dispatchMouseEvent", type="mouseWheel", x=x, y=y, deltaX=0, deltaY=-80)

        def swipe(x: float, y: float) -> None:
            for down in range(0, 100, 20):
                kind = "touchMove" if down else "touchStart"
                call("Input.dispatchTouchEvent", type=kind, touchPoints=[{"x": x, "y": y + down}])
            call("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

        for gesture in (turn_wheel, swipe):
            for zoomed in (False, True):
                self.browser.open(self.page, 390, 500)
                self.click('#zoom [value="+"]' if zoomed else '#zoom [value="0"]')
                before = self.browser.value("byId('network').scrollIntoView(); scrollY")
                self.browser.value("new Promise(done => setTimeout(done, 200))")
                gesture(*self.browser.middle("#network svg"))
                after = self.browser.value("new Promise(done => setTimeout(() => done(scrollY), 500))")
                self.assertEqual(after == before, zoomed, (gesture, zoomed))

    def test_what_was_chosen_is_in_view_at_any_width_and_by_keyboard(self) -> None:
        self.show("--file", self.write("sample.csv", sample_ledger()))
        link = self.browser.value("linkTo(leads[20])")
        for width in (1200, 390):
            self.browser.open(self.page, width, 700, link)
            self.assertEqual((self.text("#subject"), self.is_on_screen("#subject")), ("Lead 21", True))
            self.browser.open(self.page, width, 700)
            self.click("#rank-2")
            self.assertTrue(self.is_on_screen("#subject") and self.is_on_screen("#subject-facts"))
            self.browser.value("byId('list').focus()")
            for _ in range(14):
                self.browser.press("ArrowDown")
                self.assertTrue(self.is_on_screen("#subject") and self.is_on_screen("[aria-selected=true]"))
            self.assertEqual(self.text("#subject"), "Lead 16")

    def test_ids_are_whole_in_the_table_on_a_phone_and_on_paper(self) -> None:
        ring = [f"0x{n:040x}" for n in range(1, 4)]
        self.show("--file", self.write("long.csv", ledger_of((ring, "2026-01-05", 1234567.5))), width=390)
        self.assertEqual(self.column(2), ring)
        self.browser.value("byId('rows').scrollIntoView()")
        self.assertTrue(self.is_on_screen("#rows td.number"))
        self.browser.call("Emulation.setEmulatedMedia", media="print")
        self.addCleanup(self.browser.call, "Emulation.setEmulatedMedia", media="")
        for account in ring:
            self.assertIn(account, self.visible_text())
        mark = "getComputedStyle(document.querySelector('#rows .in-cover'), '::before').printColorAdjust"
        self.assertEqual(self.browser.value(mark), "exact")

    def test_every_label_of_a_crowded_network_can_be_read_at_some_zoom(self) -> None:
        name = "0x{:039x}f".format
        rows = "".join(f"{name(n)},{name((n * step + 1) % 90)},5\n" for n in range(90) for step in (1, 7))
        self.show("--file", self.write("crowd.csv", "from,to,amount\n" + rows), "-k", "8", "--no-profile")
        drawn = self.browser.texts(".node title")
        self.assertGreater(len(drawn), len(self.browser.texts(".labels text")))
        unread = self.browser.value(
            """[...document.querySelectorAll(".node")].filter((node) => {
                 const svg = node.ownerSVGElement;
                 document.querySelector('#zoom [value="0"]').click();
                 const { e, f } = node.transform.baseVal[0].matrix;
                 svg.__zoom = d3.zoomIdentity.translate(svg.width.baseVal.value / 2, svg.height.baseVal.value / 2).scale(20).translate(-e, -f);
                 document.querySelector('#zoom [value="+"]').click();
                 return ![...svg.querySelectorAll(".labels text")].some((text) => text.textContent === node.textContent);
               }).length"""
        )
        self.assertEqual(unread, 0)

    def test_links_lead_to_a_lead_an_account_and_a_ring(self) -> None:
        self.show_rings()
        for choose in ("choose(leads[0])", "choose(accounts.find(a => a.id === 'f&g='))", "choose(groups[0], true, 2)"):
            self.browser.value(choose)
            seen = self.browser.texts("#subject, #rows td")
            self.browser.open(self.page, link=self.browser.value("byId('link').hash"))
            self.assertEqual(self.browser.texts("#subject, #rows td"), seen)
        self.browser.open(self.page, link="#account=nobody")
        self.assertIn("nothing by the name", self.visible_text())
        for link in ("#lead=1", "#ring=%", "#group=hub&through=a,c"):
            self.browser.open(self.page, link=link)
            self.assertNotIn("Network", self.visible_text())

    def test_prints_one_case_on_a_page_or_two(self) -> None:
        self.show("--file", self.write("sample.csv", sample_ledger()), "--show", "id")
        for item in ("leads[0]", "groups.find(g => g.rowCount > 100)"):
            self.browser.value(f"choose({item})")
            document = base64.b64decode(self.browser.call("Page.printToPDF")["data"])
            self.assertIn(len(re.findall(rb"/Type\s*/Page\b", document)), (1, 2))
        self.assertIn("more rows", self.text("#unprinted"))

    def test_works_by_keyboard(self) -> None:
        self.show_rings()

        def tab_to(selector: str) -> None:
            for _ in range(100):
                self.browser.press("Tab")
                if self.browser.value(f"document.activeElement.matches('{selector}')"):
                    return
            self.fail(f"the tab key does not reach {selector}")

        tab_to("#tab-money")
        self.browser.press("Enter")
        tab_to("#list")
        self.browser.press("ArrowDown")
        self.assertEqual(self.text("#subject"), "Large ring 2")
        tab_to("[name=status]")
        self.browser.press("ArrowRight")
        self.assertEqual(self.browser.texts("#items .badge"), ["cleared"])
        tab_to("#network")
        self.browser.press("+")
        self.assertEqual(self.browser.value("document.querySelector('#network svg').__zoom.k"), 1.5)
        tab_to("#rows td button")
        self.browser.press("Enter")
        self.assertIn(self.text("#subject"), ("hub", "c", "d", "e"))
        tab_to("#next")
        self.browser.press("Enter")
        self.assertIn("Ring 1", self.text("#step"))

    def test_wei_stays_readable_and_no_label_is_clipped(self) -> None:
        name = "0x{:039x}f".format
        for count, repeats in ((3, 1), (12, 1), (3, 50)):
            rows = "".join(
                f"{name(n % count)},{name((n + 1) % count)},{1700000000 + 600 * n},{(314 + n * 300) * 10**20}\n"
                for n in range(count * repeats)
            )
            for width in (1200, 360):
                self.show("--file", self.write("wei.csv", "from,to,ts,wei\n" + rows), width=width)
                for tab in self.browser.value("LISTS.map(list => list.id)"):
                    self.click(f"#tab-{tab}")
                    self.assertEqual(self.browser.value(CLIPPED), [])
                    self.assertNotRegex(" ".join(self.browser.texts("svg text, .item, #figures b, #reason")), r"e\+|\d{16}|time span")
        self.assertIn("ETH", self.pairs("#figures", "b")["Money that went round"])


if __name__ == "__main__":
    unittest.main()
