"""Transaction-wide advisory locks. The order is always the market, then organisations' rows, then the log."""

from fcp.sql.running import run

MARKET = 0x46435001
LOG = 0x46435002


def hold(key: int) -> None:
    run("SELECT pg_advisory_xact_lock(%s::bigint)", [key])
