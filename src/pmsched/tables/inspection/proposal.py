"""Proposing a mapping for the files. A step that meets a question records it, and the others go on."""

from collections.abc import Sequence

from pmsched.tables.building.machines import Machines, numbered_machines
from pmsched.tables.building.table import find_mapped
from pmsched.tables.cells.grid import Grid
from pmsched.tables.files import CALENDARS, InputFiles
from pmsched.tables.inspection import words
from pmsched.tables.inspection.calendars.detection import map_calendar
from pmsched.tables.inspection.dates import dated_columns, use_available, use_dates
from pmsched.tables.inspection.eligibility import eligible_names, use_eligible, use_restrictions
from pmsched.tables.inspection.headers import heads
from pmsched.tables.inspection.jobs import JobsDraft, draft_jobs
from pmsched.tables.inspection.machine_columns import header_machines, machines_across
from pmsched.tables.inspection.machines import (
    MachinesDraft,
    draft_listed_machines,
    is_by_product,
    lists_machines,
    settle_state,
)
from pmsched.tables.inspection.products import join_products, no_product_error
from pmsched.tables.inspection.roles import ROLES
from pmsched.tables.inspection.setups import layouts
from pmsched.tables.inspection.setups.columns import use_first_and_last, use_products_of_states, use_setup_columns
from pmsched.tables.inspection.setups.draft import SetupsDraft
from pmsched.tables.inspection.setups.labels import use_labels
from pmsched.tables.inspection.sheets import Sheets, sort_sheets
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.times import use_times
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.mapping import PlantMapping, TableMapping
from pmsched.tables.options import TableOptions
from pmsched.tables.values.text import has_word

_LACKS = ("no-machines", "machines", "no-times", "no-key", "unclear-sheet")  # issues that a further table may settle


def propose(files: InputFiles, options: TableOptions, findings: Findings) -> PlantMapping:
    """The tables and the machines of the mapping. Where `findings` gets an error, something is left out."""
    sheets = sort_sheets(files, options, findings)
    if not sheets.holding["jobs"]:
        return PlantMapping()
    mapping = PlantMapping()
    # A sheet whose name says nothing may be last week's plan, so it joins in only if something lacks without it.
    for needs_spare in (False, True):
        issues = Findings()
        with issues.step(sheets.holding["jobs"][0]):
            mapping = _Proposal(files, sheets, options, issues).mapping(needs_spare)
        if not (sheets.spare and any(issue.code in _LACKS for issue in issues)):
            break
    for issue in issues:
        findings.add(issue)
    return mapping


class _Proposal:
    def __init__(self, files: InputFiles, sheets: Sheets, options: TableOptions, findings: Findings) -> None:
        self.files, self.sheets, self.options, self.findings = files, sheets, options, findings
        self.jobs: JobsDraft = draft_jobs(sheets.holding["jobs"][0], options)
        self.setups: list[SetupsDraft] = []
        self.listed: MachinesDraft | None = None  # the machines, if a table lists them
        self.by_product = [grid for grid in sheets.holding["machines"][:1] if is_by_product(grid, self.jobs)]

    def mapping(self, needs_spare: bool) -> PlantMapping:
        self._gather_tables(needs_spare)
        table, step = self.jobs.table, self.findings.step
        table.reserved.update(c for own in dated_columns(table).values() for c in own)  # "Penalty per hour" is no rate
        with step(table.grid):
            use_eligible(table)
        draft, names = MachinesDraft(Machines([])), list[str]()
        with step(table.grid):
            draft, names = self._machines()
        if draft.machines.names or not self.sheets.holding["machines"]:
            self._give_roles(draft)
        own_calendars = self._calendars(draft)
        placed = [(self.jobs.mapping(), self.sheets.holding["jobs"][0])]
        placed += [(own.mapping("products", table, layout=layout), own.grid) for own, layout in self.jobs.products]
        placed += self.listed.mappings() if self.listed else []
        placed += [(setups.mapping(), setups.grid) for setups in self.setups] + own_calendars
        return PlantMapping(tuple(self.sheets.placed(own, grid) for own, grid in placed), tuple(names))

    def _gather_tables(self, needs_spare: bool) -> None:
        """Join the products, and find the setups and the machines."""
        holding, spare, jobs, step = self.sheets.holding, self.sheets.spare, self.jobs, self.findings.step
        by_machine = [grid for grid in holding["products"] if lists_machines(grid, jobs)]
        products = [grid for grid in (*holding["products"], *self.by_product) if grid not in by_machine]
        with step():
            products = join_products(jobs, products, spare, False, self.findings)
        for grid in holding["setups"]:
            with step(grid):
                self.setups += layouts.draft_setups(grid, jobs, self.findings)
        self._list_machines(by_machine)
        spare = [grid for grid in spare if all(grid is not own.grid for own, _ in jobs.products)]
        with step():
            if spare and needs_spare:
                more = [grid for grid in spare if lists_machines(grid, jobs)]
                products = join_products(jobs, products, [g for g in spare if g not in more], True, self.findings)
                if more:
                    self._list_machines(by_machine + more)
        if products and ("products" in self.files.sources or self.options.sheets.get("products")):
            with step():
                raise no_product_error(products[0], jobs.table)

    def _list_machines(self, by_machine: Sequence[Grid]) -> None:
        grids = [g for g in dict.fromkeys((*self.sheets.holding["machines"], *by_machine)) if g not in self.by_product]
        if grids:
            with self.findings.step(grids[0]):
                self.listed = draft_listed_machines(grids, self.options)

    def _may_hide_setups(self) -> list[Grid]:
        """The sheets of numbers that play no role, in a plan that has no setups."""
        used = [own.grid for own, _ in self.jobs.products] + [own.grid for own in getattr(self.listed, "sources", ())]
        is_settled = self.sheets.holding["setups"] or "setups" in self.options.sheets
        has_column = self.jobs.table.candidates("setup")
        return [] if is_settled or has_column else [grid for grid in self.sheets.unexplained if grid not in used]

    def _machines(self) -> tuple[MachinesDraft, list[str]]:
        """The machines, and their names if the mapping must hold them."""
        jobs, count, listed = self.jobs, self.files.machine_count, self.listed
        if listed and count in (None, len(listed.machines.names)):
            return listed, []
        if (
            listed
            and listed.table
            and any(map(listed.candidates, ("group", "rate", "speed", "cycle", "products", "current", "initial")))
        ):
            return listed, []  # building refuses the count, since these machines are more than names
        names = header_machines(jobs)
        if count is not None:
            names = names or layouts.machines_named(self.setups) or eligible_names(jobs.table)
            names = numbered_machines(count, names).names
        elif self.by_product:
            if not (names := machines_across(jobs, self.by_product[0])):
                grid = self.by_product[0]
                fix = Fix("give it as the products", products=Ask("FILE"), machines=Ask("N"))
                raise refuse("no-machines", grid, f"{grid.name} lists products, and no machines.", fix)
        elif not names and layouts.lists_machines(self.setups):
            names = list(dict.fromkeys(layouts.machines_named(self.setups)))
        elif not names and not self.sheets.holding["machines"]:
            names = self._named_by_jobs()
        return MachinesDraft(Machines(names)), [] if jobs.pivoted and count is None else names

    def _named_by_jobs(self) -> list[str]:
        table = self.jobs.table
        if not (names := eligible_names(table)):
            raise refuse(
                "no-machines",
                table.grid,
                f"{table.grid.name} does not say how many machines there are.",
                Fix("give their number", machines=Ask("N")),
                Fix("give their table", machines=Ask("FILE")),
                Fix("give the plant's workbook", plant=Ask("FILE")),
                *[Fix("name their sheet", sheets={"machines": Ask("NAME")})] * bool(self.sheets.spare),
            )
        self.findings.note("machines", table.having("eligible")[0], "The machines are those that the jobs name.")
        return names

    def _give_roles(self, draft: MachinesDraft) -> None:
        table, findings = self.jobs.table, self.findings
        with findings.step(table.grid):
            use_restrictions(table, draft)
        with findings.step(table.grid):
            use_first_and_last(table, draft, findings)
        with findings.step(table.grid):
            use_times(self.jobs, draft, findings)
        with findings.step(table.grid):
            if self.setups:
                use_labels(self.setups, self.jobs, findings)
                layouts.name_owners(self.setups, draft.machines)
            elif not self.sheets.holding["setups"]:
                use_setup_columns(table, draft, findings)
        for grid in self._may_hide_setups()[:1]:
            findings.error(
                "unclear-sheet",
                grid,
                f"{grid.name} has numbers, but it is not clear whether they are setups.",
                Fix("say that there is no sheet of setups", sheets={"setups": ""}),
                Fix("name theirs", sheets={"setups": Ask("NAME")}),
            )
        # Without dates in the plan, a question about them can wait.
        dated = findings if self.options.is_dated else Findings()
        if draft.table:
            with findings.step(draft.table.grid):
                settle_state(draft.table)
            with dated.step(draft.table.grid):
                use_available(draft.table)
            _use_empty_columns(draft.table, "machines", "current", "available")
        use_dates(table, draft.machines, dated)
        use_products_of_states(table, draft)
        _use_empty_columns(
            table, "jobs", "eligible", "release", "weight", *["frozen"] * (not table.having("frozen_mark"))
        )

    def _calendars(self, draft: MachinesDraft) -> list[tuple[TableMapping, Grid]]:
        """Their mappings. These are the last tables that can name a group, so the groups are settled here too."""
        findings = self.findings if self.options.is_dated else Findings()
        mentions, found = self._mentions(), []
        for kind in CALENDARS:
            for grid in self.sheets.holding[kind]:
                with findings.step(grid):
                    own = map_calendar(
                        grid, kind, lambda name: bool(draft.machines.named(name)), self.options, findings
                    )
                    table = find_mapped(grid, own)
                    mentions += [text for column in table.having("machine") for text in column.values]
                    mentions += [column.label for column in table.columns] if own.layout == "grid" else []
                    found.append((own, grid))
        draft.use_groups(mentions)
        return found

    def _mentions(self) -> list[str]:
        """The texts of the jobs and of the setups that name machines."""
        table = self.jobs.table
        texts = [text for column in table.having("eligible", "excluded", "frozen") for text in column.values]
        texts += [mapped.machine for mapped in table.used.values() if mapped.machine]
        texts += [name for names in self.jobs.pivoted.values() for name in names]
        return texts + [name for own in self.setups for name in (*own.scopes, *own.fields.get("machines", ()))]


def _use_empty_columns(table: Table, holds: str, *roles: str) -> None:
    """For roles in which an empty cell is no restriction. One word alone, such as "Frozen", may head other things."""
    for role in (ROLES[holds][name] for name in roles):
        is_plain = role.name in ("eligible", "release", "weight")
        headed = (c for c in table.columns if c.header.tier(role.words[:1]) == 0 or heads(c.label, role.words[0]))
        table.use_if_empty(
            role.name, (c for c in headed if is_plain or (" " in c.label and not has_word(c.label, *words.SETUP)))
        )
