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


def table(response):
    return list(csv.DictReader(io.StringIO(body(response))))


def hidden(response):
    """The hidden fields of a page's forms, as a browser would post them."""
    tags = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', body(response))
    return {name: html.unescape(value) for name, value in tags}
