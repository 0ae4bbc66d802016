"""Made-up files in the publishers' layouts."""

from datetime import UTC, date, datetime, timedelta
from functools import cache

from fcp.tabular.dates import EASTERN

LMP_HEADER = (
    "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,congestion_price_da,row_is_current,version_nbr"
)


def rdb(rows, columns="7_00060_00003\t7_00060_00003_cd", site="01570500"):
    head = f'# Made up, "not" USGS data\n#\nagency_cd\tsite_no\tdatetime\t{columns}\n5s\t15s\t20d\t14n\t10s\n'
    return (head + "".join(f"USGS\t{site}\t{row}\n" for row in rows)).encode()


@cache
def river(days=7305):
    """From 1 June 2000: 1,180 cfs, but 5,900 in March and April, and in May of 2010."""
    dates = (date(2000, 6, 1) + timedelta(days=n) for n in range(days))
    return rdb(f"{d}\t{5900 if d.month in (3, 4) or (d.year, d.month) == (2010, 5) else 1180}\tA" for d in dates)


def stamp(moment):
    return f"{moment.month}/{moment.day}/{moment.year} {moment.hour % 12 or 12}:00:00 {moment:%p}"


def lmp_rows(first, prices, node="7,POND", tail="True,1"):
    """Hour by hour from `first`, which is in UTC."""
    hours = (datetime.fromisoformat(first).replace(tzinfo=UTC) + timedelta(hours=n) for n in range(len(prices)))
    pairs = zip(hours, prices, strict=True)
    return [f"{stamp(hour)},{stamp(hour.astimezone(EASTERN))},{node},{price},{tail}" for hour, price in pairs]


def lmp(rows, header=LMP_HEADER):
    return "\r\n".join([header, *rows]).encode()
