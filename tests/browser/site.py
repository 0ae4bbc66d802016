"""People at their browsers. They find things as a person does: by label, role and visible text."""

import csv
import re

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.market import PASSWORD, Market, moment

PATIENCE_MS = 20_000
expect.set_options(timeout=PATIENCE_MS)
# Only the violations are copied out of the page: the rest of axe's report is large.
RUN_AXE = f"""async () => {{
    {AXE_SCRIPT}
    return (await axe.run({{resultTypes: ["violations"]}})).violations;
}}"""


class Site:
    """Set `check_accessibility`, and axe reads every page that anyone then reaches."""

    def __init__(self, browser, url, time_machine):
        self.browser, self.url, self.time_machine = browser, url, time_machine
        self.check_accessibility = False
        self.faults = []  # script errors and server errors, which fail the test at its end

    def open_market(self, day):
        """Organisations and users, made without the browser. `market` can set up anything else that a test needs."""
        self.market = Market(day)
        self.move_to(day)
        return self.market

    def move_to(self, day):
        """Set the site's clock, and sweep as the worker would have."""
        self.time_machine.move_to(moment(day).timestamp())
        self.market.sweep(day)

    def visitor(self, user=None, **options):
        """Someone with a browser of their own, signed in if a user is given. The options are Playwright's."""
        context = self.browser.new_context(base_url=self.url, reduced_motion="reduce", **options)
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("pageerror", lambda error: self.faults.append(f"{page.url}: {error}"))
        page.on("response", lambda reply: reply.status >= 500 and self.faults.append(f"{reply.url}: {reply.status}"))
        page.on("console", lambda line: "Content Security Policy" in line.text and self.faults.append(line.text))
        visitor = Visitor(self, page)
        if user:
            visitor.open("/")
            visitor.sign_in(user.email)
        return visitor


class Visitor:
    def __init__(self, site, page):
        self.site, self.page = site, page
        self.main = page.get_by_role("main")

    def open(self, url):
        self.page.goto(url)
        self._arrived()

    def go(self, section, *links):
        """Choose from the main menu, then follow the links."""
        menu = self.page.get_by_role("navigation", name="Main")
        self._leave_by(menu.get_by_role("link", name=section))
        self.follow(*links)

    def follow(self, *links, within=None):
        for name in links:
            self._leave_by((within or self.main).get_by_role("link", name=name).first)

    def press(self, button):
        self._leave_by(self.page.get_by_role("button", name=button, exact=True))

    def field(self, label):
        return self.main.get_by_label(label, exact=True)

    def fill(self, answers):
        """By label: text to type or an option to pick, True or False for a tick box, a list for a group of choices."""
        for label, answer in answers.items():
            if isinstance(answer, list):
                for choice in answer:
                    self.choice(label, choice).check()
            elif isinstance(answer, bool):
                self.field(label).set_checked(answer)
            elif self.main.get_by_role("combobox", name=label, exact=True).get_by_role("option").count():
                option = self.field(label).get_by_role("option", name=answer)
                self.field(label).select_option(option.get_attribute("value"))
            else:
                self.field(label).fill(answer)

    def choice(self, group, label):
        return self.main.get_by_role("group", name=_starting(group)).get_by_label(_starting(label))

    def submit(self, button, answers):
        self.fill(answers)
        self.press(button)

    def act(self, name, answers=None, *, button=None):
        """Follow the link to an action, fill in its form and send it."""
        self.follow(name)
        self.submit(button or name, answers or {})

    def attach(self, label, path):
        self.field(label).set_input_files(path)

    def download(self, link):
        with self.page.expect_download() as started:
            self.main.get_by_role("link", name=link).click()
        return started.value.path()

    def download_csv(self):
        with self.download("Download CSV").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def sign_in(self, email, password=PASSWORD):
        self.submit("Sign in", {"Email": email, "Password": password})

    def sees(self, *texts):
        for text in texts:
            expect(self.main).to_contain_text(text, use_inner_text=True)

    def row(self, text):
        return self.main.get_by_role("row").filter(has_text=text)

    def _leave_by(self, control):
        with self.page.expect_event("load"):
            control.click()
        self._arrived()

    def _arrived(self):
        if self.site.check_accessibility:
            found = self.page.evaluate(RUN_AXE)
            serious = [
                (rule["id"], [node["html"] for node in rule["nodes"]])
                for rule in found
                if rule["impact"] in ("serious", "critical")
            ]
            assert serious == [], f"axe on {self.page.url}: {serious}"


def _starting(text):
    return re.compile(rf"^\s*{re.escape(text)}".replace("/", r"\/"))
