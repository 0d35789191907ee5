"""Writes a report, and opens it in a browser."""

import csv
import io
import time

from browser import Browser
from support import ROOT, ClientTest


def ledger_of(*rings: tuple[list[str], str, float]) -> str:
    """Each ring's accounts, day and first amount. A hop takes an hour, and loses 1."""
    return "from,to,date,amount\n" + "".join(
        f"{a},{b},{day} {10 + hop}:00,{amount - hop}\n"
        for ring, day, amount in rings
        for hop, (a, b) in enumerate(zip(ring, ring[1:] + ring[:1]))
    )


class PageTest(ClientTest):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.cursor.execute((ROOT / "scripts/demo_data.sql").read_text())
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def show(self, *words: str, width: int = 1200, height: int = 800, name: str = "") -> str:
        self.page = self.folder / f"{self._testMethodName}{name}.html"
        self.run_hccc("report", *words, "-o", str(self.page), SOURCE_DATE_EPOCH="1772442000")
        self.browser.open(self.page, width, height)
        return self.page.read_text()

    def tearDown(self) -> None:
        """No page fails, loads anything, or is wider than its window."""
        self.assertTrue(self.browser.value("document.documentElement.scrollWidth <= innerWidth"))
        events = self.browser.events
        self.assertEqual(
            [e for e in events if e["method"] in ("Runtime.exceptionThrown", "Log.entryAdded")], []
        )
        urls = {
            e["params"]["request"]["url"]
            for e in events
            if e["method"] == "Network.requestWillBeSent"
        }
        # The browser draws its own icons from data.
        self.assertEqual({url for url in urls if not url.startswith("data:")}, {self.page.as_uri()})

    def click(self, selector: str) -> None:
        self.browser.value(f"document.querySelector('{selector}').click()")

    def narrow(self, **limits: str) -> None:
        for name, value in limits.items():
            self.browser.value(f"byId('{name.strip('_').replace('_', '-')}').value = '{value}'")
        self.browser.value("byId('from').dispatchEvent(new Event('change', {bubbles: true}))")

    def is_on_screen(self, selector: str) -> bool:
        box = self.browser.value(f"document.querySelector('{selector}').getBoundingClientRect().toJSON()")
        width, height = self.browser.value("[innerWidth, innerHeight]")
        return bool(0 <= box["top"] < box["bottom"] <= height and 0 <= box["left"] < box["right"] <= width)

    def visible_text(self) -> str:
        return str(self.browser.value("document.body.innerText"))

    def text(self, selector: str) -> str:
        return self.browser.texts(selector)[0]

    def pairs(self, selector: str, value: str) -> dict[str, str]:
        texts = self.browser.texts
        return dict(zip(texts(f"{selector} dt"), texts(f"{selector} {value}")))

    def column(self, number: int) -> list[str]:
        return self.browser.texts(f"#rows td:nth-child({number})")

    def saved(self, button: str, name: str) -> str:
        path = self.folder / name
        path.unlink(missing_ok=True)
        self.browser.call(
            "Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.folder)
        )
        self.click(button)
        deadline = time.monotonic() + 60
        while not (path.exists() and path.stat().st_size > 0):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)
        return path.read_bytes().decode("utf-8-sig")

    def saved_rows(self, name: str, button: str = "#save") -> list[list[str]]:
        return list(csv.reader(io.StringIO(self.saved(button, name), newline="")))
