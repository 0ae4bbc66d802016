"""Reading pages and downloads in tests."""

import csv
import html
import io
import re


def body(response):
    content = b"".join(response.streaming_content) if response.streaming else response.content
    return content.decode("utf-8-sig", errors="replace")


def text(response):
    """What a reader sees, with tags and runs of space taken out."""
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", body(response))).split())


def assert_guarded(response, page, upload=False):
    """The policy allows nothing inline, the page needs nothing inline, and an uploaded file comes as a download."""
    assert "script-src 'self';" in response["Content-Security-Policy"]
    assert response["X-Content-Type-Options"] == "nosniff"
    if upload or page.startswith("%PDF-1.4\n"):  # as `market.pdf` makes them
        assert response["Content-Disposition"].startswith("attachment;")
        assert response["Content-Type"] == "application/octet-stream"
    elif response.get("Content-Type", "").startswith("text/html"):
        inline = r'<style|<[^>]+\s(?:style|on[a-z]+)="|<script(?![^>]*(?:src="/static/|type="application/json"))'
        assert not re.findall(inline, page)


def table(response):
    return list(csv.DictReader(io.StringIO(body(response))))


def hidden(response):
    """The hidden fields of a page's forms, as a browser would post them."""
    tags = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', body(response))
    return {name: html.unescape(value) for name, value in tags}
