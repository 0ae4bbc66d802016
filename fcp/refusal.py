"""The one way in which an action says no."""


class Refusal(Exception):
    """An action was turned down and changed nothing. The text is for the user; `field` says where to show it."""

    def __init__(self, message: str, rule: str = "", *, field: str | None = None) -> None:
        super().__init__(f"{message} ({rule})" if rule else message)
        self.field, self.rule = field, rule


def require_text(text: str, message: str, rule: str = "", *, field: str | None = None) -> str:
    if not text.strip():
        raise Refusal(message, rule, field=field)
    return text.strip()
