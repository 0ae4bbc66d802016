from datetime import date

from fcp.pages.forms import FIRST_DAY, LAST_DAY


class DayConverter:
    regex = r"\d{4}-\d\d-\d\d"

    def to_python(self, value: str) -> date:
        day = date.fromisoformat(value)
        if not FIRST_DAY <= day <= LAST_DAY:
            raise ValueError(value)
        return day

    def to_url(self, value: date | str) -> str:
        return str(value)
