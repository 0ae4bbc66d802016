"""How large a table may be."""

from fcp.tabular.errors import TableError

FILE_BYTES = 25 * 2**20
UNPACKED_BYTES = 200 * 2**20
ROWS = 500_000
COLUMNS = 2_000
CELLS = 5_000_000
WORKBOOK_MEMORY = 2**30
WORKBOOK_SECONDS = 60
TOO_MANY_CELLS = (
    f"The file spans more than {CELLS:,} cells, counting the empty ones between those that are filled. "
    "Delete any stray cell far from the table, or split the file."
)


def check_size(rows: int, columns: int, cells: int) -> None:
    if cells > CELLS:
        raise TableError(TOO_MANY_CELLS)
    if rows > ROWS:
        raise TableError(f"The file has more than {ROWS:,} rows. Split it.")
    if columns > COLUMNS:
        raise TableError(f"The file has more than {COLUMNS:,} columns. Delete those that are not needed.")
