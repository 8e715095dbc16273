"""Open a report's page in headless Chromium, and use it as a reader would."""

import os
import shutil
from contextlib import contextmanager

FLAGS = ["--disable-gpu", "--disable-quic"]  # Playwright turns off the background requests.


@contextmanager
def start_chromium():
    from playwright.sync_api import sync_playwright

    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # Root cannot use the sandbox.
    with sync_playwright() as playwright:
        path = shutil.which("chromium")
        yield playwright.chromium.launch(
            executable_path=path, args=FLAGS, chromium_sandbox=not is_root
        )


class Tab:
    """A Tab shows one file, and records any complaint or request that it causes."""

    def __init__(self, browser, path, **options):
        self.problems, url = [], path.as_uri()
        self.page = page = browser.new_page(viewport={"width": 1200, "height": 800}, **options)
        note = self.problems.append
        page.on("console", lambda line: line.type in ("error", "warning") and note(line.text))
        page.on("pageerror", lambda error: note(error.message))
        page.on("dialog", lambda dialog: (note(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url != url and note(request.url))
        page.goto(url)
        if page.locator("#search").count() and options.get("java_script_enabled", True):
            page.wait_for_selector("#search:enabled")

    def text(self, selector):
        return self.page.locator(selector).first.text_content()

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def search(self, name):
        self.page.click("#search", click_count=3)
        self.page.keyboard.type(name)

    def go_to(self, name):
        self.search(name)
        self.page.keyboard.press("Enter")

    def rest(self):
        """Let the map catch up. The page's own timers keep their order on a busy machine."""
        self.page.evaluate("""async () => {
            const frame = () => new Promise(requestAnimationFrame);
            await frame().then(frame);
            await new Promise(done => setTimeout(done, 150)).then(frame);
        }""")

    def layer(self, name):
        """Return the columns that Bokeh draws a layer from."""
        self.rest()
        code = "name => ({...Bokeh.documents[0].get_model_by_name(name).data})"
        return self.page.evaluate(code, name)

    def view(self):
        """Return the middle of the map's view, its width and its height."""
        self.rest()
        left, right, bottom, top = self.page.evaluate("""() => {
            const {x_range: x, y_range: y} = Bokeh.documents[0].get_model_by_name("map");
            return [x.start, x.end, y.start, y.end];
        }""")
        return (left + right) / 2, (bottom + top) / 2, right - left, top - bottom

    def on_screen(self, x, y):
        """Return the pixel at which Bokeh draws a point."""
        self.rest()
        box = self.page.locator("#map").bounding_box()
        code = """([x, y]) => {
            const {frame} = Object.values(Bokeh.index)[0];
            return [frame.x_scale.compute(x), frame.y_scale.compute(y)];
        }"""
        across, down = self.page.evaluate(code, [x, y])
        return box["x"] + across, box["y"] + down
