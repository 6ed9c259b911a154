"""The reference of roles and options is made from their declarations. Run this file to renew it."""

import re
from pathlib import Path

import pytest

from pmsched.cli.flags import flag
from pmsched.cli.inputs import OPTIONS
from pmsched.tables.inspection.headers import heads, parse_header
from pmsched.tables.inspection.roles import ROLES

PAGE = Path(__file__).parents[2] / "docs" / "reading.md"


def table(header, rows):
    return "\n".join(
        f"| {' | '.join(cell.replace('|', ' or ') for cell in row)} |" for row in (header, ["---"] * len(header), *rows)
    )


def role_table(holds):
    rows = [
        (
            f"`{role.name}`",
            role.header,
            role.kind,
            f"`{role.unit}`" if role.unit else "",
            role.help + " Dated." * role.is_dated,
        )
        for role in ROLES[holds].values()
    ]
    return table(("Role", "Header, for example", "Cells", "Its `--unit`", "Meaning"), rows)


def sections():
    options = [
        (f"`{flag(name)} {metavar.replace('|', '` or `')}`", "" if name == "save_mapping" else f"`{name}`", text)
        for name, (_, metavar, text) in OPTIONS.items()
    ]
    return {
        "options": table(("Flag", "In Python", "Meaning"), options),
        **{holds: role_table(holds) for holds in ("jobs", "machines", "setups")},
        "calendars": role_table("shifts"),
    }


def renewed(text):
    for name, content in sections().items():
        text, count = re.subn(
            rf"(?s)(<!-- {name} -->\n).*?(<!-- end -->)", lambda m, own=content: f"{m[1]}\n{own}\n\n{m[2]}", text
        )
        assert count == 1, name
    return text


def test_the_reference_is_up_to_date():
    assert renewed(text := PAGE.read_text(encoding="utf-8")) == text, "Run: python tests/tables/test_reference.py"


@pytest.mark.parametrize("holds", ["jobs", "machines", "setups"])
def test_each_example_header_is_among_its_roles_words(holds):
    for role in (role for role in ROLES[holds].values() if role.words):
        assert parse_header(role.header).tier(role.words) is not None or heads(role.header, *role.words), role.name


if __name__ == "__main__":
    PAGE.write_text(renewed(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
