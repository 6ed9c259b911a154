import pytest
import xlsxwriter
from tables.small_plan import read_with_flags


@pytest.fixture
def save(tmp_path):
    """Save text (rows apart by " / ") or bytes as a CSV file, or {sheet: rows} as a workbook. Anything else passes."""

    def write(name, content):
        if isinstance(content, dict):
            with xlsxwriter.Workbook(path := _new(tmp_path / f"{name}.xlsx"), {"in_memory": True}) as book:
                for title, rows in content.items():
                    sheet = book.add_worksheet(title.lstrip("."))
                    if title.startswith("."):
                        sheet.hide()
                    for number, row in enumerate(_rows(rows) if isinstance(rows, str) else rows):
                        sheet.write_row(number, 0, row)
            return path
        if isinstance(content, str | bytes):
            path = _new(tmp_path / f"{name}.csv")
            path.write_bytes(content.replace(" / ", "\n").encode() if isinstance(content, str) else content)
            return path
        return content

    return write


@pytest.fixture
def read(save):
    def read_contents(jobs, setups=None, machines=None, **options):
        return read_with_flags(save("jobs", jobs), save("setups", setups), save("machines", machines), **options)

    return read_contents


def _new(path):
    """Writing over a file makes Linux flush it to the disk, which takes longer than most readings."""
    path.unlink(missing_ok=True)
    return path


def _rows(text):
    return [[float(cell) if cell.isdigit() else cell for cell in row.split(",")] for row in text.split(" / ")]
