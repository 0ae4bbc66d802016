"""How large a table may be."""

from fcp.tabular.errors import TableError

FILE_BYTES = 25 * 2**20
UNPACKED_BYTES = 200 * 2**20
ROWS = 500_000
COLUMNS = 2_000
CELLS = 5_000_000
SHEETS = 1_000
CELL_CHARACTERS = 32_767  # as in Excel
CHARACTERS = 50_000_000  # in a workbook, where one string can fill any number of cells
WORKBOOK_MEMORY = 2**30
WORKBOOK_SECONDS = 60
TOO_MANY_CELLS = (
    f"The file spans more than {CELLS:,} cells, counting the empty ones between those that are filled. "
    "Delete any stray cell far from the table, or split the file."
)
TOO_MUCH_TEXT = f"The workbook's cells hold more than {CHARACTERS:,} characters in all. Split it."
OUT_OF_MEMORY = (
    f"The workbook needs more than {WORKBOOK_MEMORY // 2**30} GB of memory to open. "
    "Delete any stray cell far from the table, and any long text that is repeated, or split the file."
)


def check_size(rows: int, columns: int, cells: int) -> None:
    if cells > CELLS:
        raise TableError(TOO_MANY_CELLS)
    if rows > ROWS:
        raise TableError(f"The file has more than {ROWS:,} rows. Split it.")
    if columns > COLUMNS:
        raise TableError(f"The file has more than {COLUMNS:,} columns. Delete those that are not needed.")


def check_cell(row: int, characters: int) -> None:
    if characters > CELL_CHARACTERS:
        raise TableError(f"Row {row} has a cell of over {CELL_CHARACTERS:,} characters. Shorten it.")
