"""Files go in and an Instance comes out; a checked schedule goes in and a file comes out, and back.

Start with `reader`, which tells a file by its content and hands it to `native` (our JSON), `benchmarks` (published
formats) or `pmsched.tables` (CSV files and workbooks). `schedules` writes plans, and reads them after editing.
All that cannot be read, or can be read two ways, raises `InputError` with the place and a way out.
"""

from pmsched.formats.reader import read
from pmsched.formats.schedules import read_schedule
from pmsched.formats.schedules.writing import write_schedule

__all__ = ["read", "read_schedule", "write_schedule"]
