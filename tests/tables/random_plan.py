"""Random plans, and their tables in a random layout."""

import csv
import io
import math
import random

import numpy as np
import pandas as pd

LANGUAGES = [
    ("Job", "Family", "Duration", "From", "To", "Setup time", "Machine", "Current family", "Eligible machines"),
    ("Ordem", "Família", "Duração", "De", "Para", "Tempo de troca", "Máquina", "Família atual", "Máquinas elegíveis"),
    ("Pedido", "Familia", "Tiempo", "Desde", "Hasta", "Cambio", "Línea", "Producto actual", "Líneas permitidas"),
    ("Auftrag", "Artikel", "Dauer", "Von", "Nach", "Rüstzeit", "Anlage", "Rüstzustand", "Mögliche Maschinen"),
]
NAMES = [
    lambda n: f"{n:03d}",
    lambda n: str(n + 1),
    lambda n: f"Pão {n}, grün",
    lambda n: f'{n}" pipe',
    lambda n: chr(65 + n % 26) * (1 + n // 26),
]


class Plan:
    """A random instance in minutes, and its tables."""

    def __init__(self, seed, jobs=None):
        self.rng = rng = random.Random(seed)
        self.words = rng.choice(LANGUAGES)
        n, m = jobs or rng.randint(2, 7), rng.randint(1, 3)
        self.by_family = not jobs and rng.random() < 0.5
        self.jobs = [f"J{j}" for j in range(n)] if self.by_family else list(map(rng.choice(NAMES), range(n)))
        self.labels = list(map(rng.choice(NAMES), range(rng.randint(2, 4)))) if self.by_family else self.jobs
        self.keys = [rng.choice(self.labels) for _ in range(n)] if self.by_family else self.jobs
        self.machines = [f"Unit {k + 1}" for k in range(m)]
        self.times = [rng.randint(40, 900) / 4 for _ in range(n)]
        self.allowed = [rng.sample(self.machines, rng.randint(1, m)) for _ in range(n)]
        self.states = [rng.choice([*self.labels, ""]) for _ in range(m)]
        self.tables = [self._random_setups() for _ in range(rng.choice([1, m]))]

    def _random_setups(self):
        def time(a, b):
            return (
                0 if a == b else math.inf if self.rng.random() < 0.3 / len(self.labels) else self.rng.randint(0, 80) / 2
            )

        return {(a, b): time(a, b) for a in self.labels for b in self.labels}

    def shuffled(self, items):
        return self.rng.sample(list(items), len(items))

    def dressed(self, rows):
        """With its columns in any order, an extra one, and perhaps a title and an empty row."""
        rows = [[*row, "Remark" if at == 0 else "ok"] for at, row in enumerate(rows)]
        order = self.shuffled(range(len(rows[0])))
        rows = [[row[at] for at in order] for row in rows]
        rows[0] = list(map(self.rng.choice([str, str.upper, str.lower]), rows[0]))
        return [["Plant North"], [], *rows[:2], [], *rows[2:]] if self.titled else rows

    def rows(self, layout, titled):
        self.titled = titled
        job, family, duration, _, _, _, machine, current, eligible = self.words
        jobs = [[job, f"{duration} (min)", eligible, family][: 3 + self.by_family]]
        for row in zip(self.jobs, self.times, map("|".join, self.allowed), self.keys, strict=True):
            jobs.append(list(row[: 3 + self.by_family]))
        machines = [[machine, current], *map(list, zip(self.machines, self.states, strict=True))]
        return self.dressed(jobs), getattr(self, f"as_{layout}")(), self.dressed(machines)

    def as_list(self):
        width = 3 + (len(self.tables) > 1)
        rows = [
            [a, b, time, machine][:width]
            for machine, table in zip(self.machines, self.tables, strict=False)
            for (a, b), time in table.items()
            if a != b
        ]
        return self.dressed([[*self.words[3:5], f"{self.words[5]} [min]", self.words[6]][:width], *self.shuffled(rows)])

    def as_matrix(self):
        rows = []
        for machine, table in zip(self.machines, self.tables, strict=False):
            across, diagonal = self.shuffled(self.labels), self.rng.choice([0, "", "-"])
            corner = machine if len(self.tables) > 1 else self.rng.choice(["", "\\".join(self.words[3:5])])
            rows += [["Setups (min)"]] * self.titled + [[corner, *across]]
            rows += [[a, *(diagonal if a == b else table[a, b] for b in across)] for a in self.shuffled(self.labels)]
        return rows

    def as_bare(self):
        self.tables, self.states = self.tables[:1], [""] * len(self.machines)
        return [[self.tables[0][a, b] for b in self.keys] for a in self.keys]

    def as_text(self, rows):
        separator, mark = self.rng.choice([",.", ";,", "\t.", "\t,", ";.", ",,"])
        quoting = self.rng.choice([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
        writer = csv.writer(text := io.StringIO(), delimiter=separator, quoting=quoting)
        writer.writerows([f"{c:g}".replace(".", mark) if isinstance(c, float) else c for c in row] for row in rows)
        return text.getvalue().encode(self.rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))

    def sources(self, layout, container):
        if layout == "bare":
            self.as_bare()
        jobs, setups, machines = self.rows(layout, container != "frames" and self.rng.random() < 0.5)
        if container == "text":
            return [self.as_text(rows) for rows in (jobs, setups, machines)]
        if container == "frames":
            frames = [pd.DataFrame(rows[1:], columns=rows[0]) for rows in (jobs, setups, machines)]
            return [frames[0], pd.DataFrame(setups) if layout == "bare" else frames[1], frames[2]]
        setups = [["x" if cell == math.inf else cell for cell in row] for row in setups]
        names = ["Jobs", "Setups", "Machines"] if layout == "bare" or self.rng.random() < 0.5 else ["S1", "S2", "S3"]
        return [dict(self.shuffled(list(zip(names, (jobs, setups, machines), strict=True))))]

    def check(self, instance):
        assert (list(instance.job_names), list(instance.machine_names)) == (self.jobs, self.machines)
        for k, machine in enumerate(self.machines):
            table, state = self.tables[k % len(self.tables)], self.states[k]
            times = [time if machine in some else math.inf for time, some in zip(self.times, self.allowed, strict=True)]
            assert instance.processing[k].tolist() == times
            np.testing.assert_array_equal(instance.setup_on(k), [[table[a, b] for b in self.keys] for a in self.keys])
            assert instance.initial_setup[k].tolist() == [table[state, b] if state else 0 for b in self.keys]
