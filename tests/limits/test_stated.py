"""docs/limits.md says what the code does."""

import re
from pathlib import Path

from django.conf import settings

from fcp import json_limits
from fcp.api import bodies
from fcp.documents import storing
from fcp.pages import forms, middleware
from fcp.tabular import dates, limits, numbers, records
from reviews.checks import actions as checks
from reviews.discussion import actions as discussion
from reviews.evidence import files as evidence
from reviews.policies import drafting
from reviews.proof import checking, layout
from units.blackstart import flows
from units.costs import command, deadline, fields, fuel_cost, heat_curve
from units.maintenance import index_reader
from units.prices import layouts, reader, surroundings
from units.registry import curve_page, heat_points, unit_tables
from units.worksheets.kinds import KINDS

PAGE = Path(__file__).parents[2] / "docs/limits.md"
MB, GB = 2**20, 2**30


def most_rows(kind):
    return [rows.most for rows in KINDS[kind].form.rows.values()]


LIMITS = {
    "A request, with its files": [middleware.MAX_REQUEST_MEGABYTES],
    "A request, apart from its files": [settings.DATA_UPLOAD_MAX_MEMORY_SIZE / MB],
    "Fields in a form or a query string": [settings.DATA_UPLOAD_MAX_NUMBER_FIELDS],
    "Files in a request": [settings.DATA_UPLOAD_MAX_NUMBER_FILES],
    "One file": [*{storing.MAX_BYTES / MB, limits.FILE_BYTES / MB}],
    "One answer, comment or other long text": [forms.TEXT_LENGTH],
    "An amount in a form or the API": [forms.WHOLE_DIGITS, forms.PLACES],
    "A day in a form, an address or the API": [forms.FIRST_DAY.year, forms.LAST_DAY.year],
    "Nesting": [json_limits.MOST_LEVELS],
    "Values in one API call or one calculation": [json_limits.MOST_VALUES],
    "A number in the API's JSON": [bodies.MOST_DIGITS],
    "Offers in one API check": [checks.CHECKED_AT_ONCE],
    "Input to `fcp calc`": [command.MOST_BYTES / 10**6, command.MOST_INPUTS],
    "A number in a calculator": [fields.MOST_WHOLE_DIGITS, fields.MOST_PLACES],
    "Entries in each list of `fuel-cost`": [fuel_cost.MOST_ENTRIES],
    "Heat test points": [heat_curve.MOST_POINTS, curve_page.MOST_CHARACTERS],
    "Business Days in `deadline`": [deadline.MOST_BUSINESS_DAYS],
    "Extra holidays in `deadline`": [deadline.MOST_HOLIDAYS],
    "A workbook, unpacked": [limits.UNPACKED_BYTES / MB],
    "Sheets": [limits.SHEETS],
    "Rows": [limits.ROWS],
    "Columns": [limits.COLUMNS],
    "Cells, counting empty ones up to the last that is filled": [limits.CELLS],
    "Text in one cell": [limits.CELL_CHARACTERS],
    "Text in a workbook, counting every repeat": [limits.CHARACTERS],
    "A number or a date in a cell": [*{numbers.LONGEST, dates.LONGEST}],
    "Opening a workbook, which a separate process does": [limits.WORKBOOK_SECONDS, limits.WORKBOOK_MEMORY / GB],
    "A price file": [reader.MOST_PRICES, reader.MOST_SERIES, reader.MOST_TABLES],
    "A series' name in a price file": [surroundings.LONGEST_LABEL, layouts.MOST_NAMING_COLUMNS],
    "A file of units": [unit_tables.MOST_UNITS],
    "A file of quotes, deliveries, maintenance history or other records to move in": [records.MOST_RECORDS],
    "An escalation index": [index_reader.MOST_VALUES],
    "A USGS file": [flows.MOST_ROWS],
    "A fleet's heat rates": [heat_points.MOST_GENERATORS],
    "Files with a policy": [drafting.MAX_FILES],
    "Files with a record of evidence": [evidence.MAX_FILES],
    "Files with a comment": [discussion.MAX_FILES],
    "Units on an oil tank's worksheet": most_rows("oil_tank"),
    "Years on a maintenance worksheet": most_rows("maintenance"),
    "Rows on an operating cost worksheet": most_rows("operating"),
    "Rows on an emissions worksheet": most_rows("emissions"),
    "An evidence pack, made or verified": [layout.MOST_FILES, layout.MOST_BYTES / GB],
    "The manifest, a revision or a log entry in a pack": [checking.MOST_JSON / MB],
}


def test_the_page_states_each_limit():
    rows = re.findall(r"^\| (?!What \|)(.+?) \| (.+?) \|", PAGE.read_text(), re.MULTILINE)
    stated = {what: list(map(float, re.findall(r"\d[\d.]*", limit.replace(",", "")))) for what, limit in rows}
    assert stated == LIMITS
