"""Turning targets into files. Each kind loads its own libraries, so a table costs neither SciPy nor seaborn."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from pmsched.analysis.render import ResultTable, to_csv, to_latex, to_markdown
from pmsched.analysis.render.markdown import page
from pmsched.analysis.runs import StudyRuns
from pmsched.analysis.statistics.files import read
from pmsched.analysis.statistics.records import Statistics
from pmsched.analysis.tables import MAKERS
from pmsched.analysis.targets import AUDIT_SCHEDULES, FIGURES, OUTPUTS, TABLES
from pmsched.formats.atomic import atomic_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Files = dict[str, str | bytes]  # contents by file name


class OutputWriter:
    """Makes each table and figure once, however many targets show it."""

    def __init__(self, source: Path, destination: Path) -> None:
        self._source, self._destination = source, destination
        self._tables: dict[str, ResultTable] = {}
        self._figures: dict[str, Files] = {}

    def write(self, target: str) -> None:
        files = self._make(target)
        for output in OUTPUTS[target]:
            path = self._destination / output
            path.parent.mkdir(parents=True, exist_ok=True)
            content = files[path.name]
            with atomic_path(path) as scratch:
                scratch.write_bytes(content.encode() if isinstance(content, str) else content)

    @cached_property
    def _statistics(self) -> Statistics:
        return read(self._destination)

    def _make(self, target: str) -> Files:
        if target in TABLES:
            return _table_files({target: self._table(target)})
        if target in FIGURES:
            return self._figure(target)
        others = {
            "report": self._report,
            "comparison": self._comparison,
            "audit": self._audit,
            "benchmark": self._benchmark,
        }
        return others[target]()

    def _table(self, name: str) -> ResultTable:
        if name not in self._tables:
            self._tables[name] = MAKERS[name](self._statistics)
        return self._tables[name]

    def _figure(self, name: str) -> Files:
        from pmsched.analysis import figures

        if name not in self._figures:
            self._figures[name] = _figure_files({name: figures.MAKERS[name](self._statistics)})
        return self._figures[name]

    def _report(self) -> Files:
        from pmsched.analysis.report import report

        pictures = {name: png for name in FIGURES if isinstance(png := self._figure(name)[f"{name}.png"], bytes)}
        tables = {name: self._table(name) for name in self._statistics.outline.targets if name in TABLES}
        return {"report.html": report(self._statistics, tables, pictures)}

    def _comparison(self) -> Files:
        from pmsched.analysis.replication.comparison import compare

        runs = StudyRuns.read(self._source)
        tables, figures = compare(runs)
        text = page(f"{runs.outline.name} beside the paper", tables.values(), figures)
        return {"comparison.md": text, **_table_files(tables), **_figure_files(figures)}

    def _audit(self) -> Files:
        from pmsched.analysis.replication.audit import audit

        tables = audit(self._source / AUDIT_SCHEDULES)
        return {"audit.md": page("Three checks of the paper", tables.values()), **_table_files(tables)}

    def _benchmark(self) -> Files:
        from pmsched.analysis.benchmark.best import benchmark_frame

        return {"benchmark.csv": to_csv(benchmark_frame(StudyRuns.read(self._source)), digits=None)}


def _table_files(tables: Mapping[str, ResultTable]) -> Files:
    files: Files = {}
    for name, table in tables.items():
        data = table.data.assign(warning=table.warning) if table.warning else table.data
        files |= {f"{name}.csv": to_csv(data), f"{name}.md": to_markdown(table), f"{name}.tex": to_latex(table)}
    return files


def _figure_files(figures: Mapping[str, "Figure"]) -> Files:
    from pmsched.plots.canvas import export

    return {f"{name}.{kind}": export(figure, kind) for name, figure in figures.items() for kind in ("png", "pdf")}
