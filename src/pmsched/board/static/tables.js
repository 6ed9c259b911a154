// The tab of the tables: the files, how each column is read, and the issues with their fixes.

import { $, capital, choice, counted, make } from "./dom.js";
import { chooseFiles } from "./files.js";
import { act, board, upload } from "./server.js";

const HOLDS = {
  jobs: "Orders", plant: "All but the orders", setups: "Changeovers", machines: "Lines", products: "Products",
  shifts: "Shifts", downtime: "Stops", overtime: "Overtime", mapping: "Mapping", previous: "Earlier plan",
};
const UNITS = ["s", "min", "h", "d", "h:mm", "h.mm", "m:ss"];
const ROLE_WORDS = { job: "Order", machine: "Line", family: "Product or family", due: "Due date", current: "Current product" };
let rendered = null;

export function renderTables(isEmpty) {
  const { reading, settings } = board.view;
  const key = JSON.stringify([reading, settings.files, settings.spare, isEmpty]);
  if (key === rendered) return;
  rendered = key;
  const [errors, warnings, notes] = ["error", "warning", "note"].map((own) => reading.issues.filter(({ severity }) => severity === own));
  const count = errors.length || warnings.length;
  Object.assign($("#issue-count"), { hidden: isEmpty || !count, textContent: count, className: errors.length ? "badge error" : "badge" });
  const [headline, advice] = errors.length
    ? [`${counted(errors.length, "question")} to settle`, "Answer below, or change a column’s role."]
    : [`Ready: ${reading.size}`, `${warnings.length ? "Look at the warnings, check" : "Check"} the start above, and press Plan.`];
  $("#verdict").className = errors.length ? "notice error" : "notice";
  $("#verdict").replaceChildren(make("b", {}, headline), advice);
  $("#issues").replaceChildren(...(isEmpty ? [] : [...errors, ...warnings]).map(issueCard));
  $("#notes").hidden = !notes.length;
  $("#notes ul").replaceChildren(...notes.map(({ message }) => make("li", {}, message)));
  const files = [...Object.entries(settings.files), ...settings.spare.map((file) => ["", file])];
  $("#file-list").replaceChildren(...files.map(fileRow));
  $("#rolling").hidden = !settings.files.previous;
  Object.assign($("#forget"), { hidden: !reading.is_adjusted, onclick: () => act("forget_mapping") });
  $("#previews").replaceChildren(...reading.tables.map(preview));
}

// A choice that is refused must not stay on the page as if it had been taken.
function choose(action, values) {
  rendered = null;
  return act(action, values);
}

function fileRow([role, file]) {
  const name = file.split("/")[1];
  const options = [...(role ? [] : [["", "What does it hold?"]]), ...Object.entries(HOLDS)];
  const setRole = (own) => choose("set_file_role", { file, role: own });
  const remove = make("button", { ariaLabel: `Remove ${name}`, title: "Remove", onclick: () => setRole("") }, "×");
  return make("li", {}, make("span", {}, name), choice(`What ${name} holds`, options, role, setRole), remove);
}

function issueCard({ severity, message, fixes }) {
  const forms = fixes.map((fix) => fixForm(message, fix));
  return make(`div.notice.${severity}`, {}, message, forms.length && make("div.fixes", {}, forms));
}

function fixForm(message, { label, asks, about, file }) {
  const type = { plan_start: "datetime-local", machines: "number" }[about] ?? "text";
  const headers = about === "columns" ? board.view.reading.tables.flatMap(({ columns }) => columns.map(({ name }) => name)) : [];
  let answer = asks && !file && make("input", { type, required: true, placeholder: asks.toLowerCase(), ariaLabel: `Answer: ${label}` });
  if (answer && headers.length) answer = choice(`Answer: ${label}`, [...new Set(headers)].map((name) => [name, name]), headers[0], () => {});
  const onsubmit = (event) => {
    event.preventDefault();
    if (file) chooseFiles((files) => act("add_files", async () => ({ ...(await upload(files)), role: file })));
    else act("fix", { message, label, answer: answer ? answer.value : "" });
  };
  return make("form", { onsubmit }, answer, make("button", {}, capital(label) + (file ? "…" : "")));
}

function unitChoice(table, column, unit) {
  const options = [...(UNITS.includes(unit) ? [] : [[unit ?? "", unit ?? "unit"]]), ...UNITS.map((own) => [own, own])];
  return choice(`Unit of ${column ?? "the changeovers"}`, options, unit ?? "", (own) => choose("set_unit", { table, column, unit: own }));
}

function preview({ holds, name, is_matrix: isMatrix, unit, roles, columns, rows }, table) {
  const words = (role) => ROLE_WORDS[role] ?? capital(role.replaceAll("_", " "));
  const look = (column) => ({ className: column?.role ? "" : "unread" });
  const header = (column) => {
    const known = Object.entries({ ...(column.role && { [column.role]: "" }), ...roles });
    const options = [["", "Not read"], ...known.map(([role, help]) => [role, words(role), help])];
    const setRole = (role) => choose("set_column_role", { column: column.name, role });
    const controls = [choice(`Role of ${column.name}`, options, column.role, setRole), column.has_unit && column.unit && unitChoice(table, column.name, column.unit)];
    if (column.has_unit && !column.unit && ["duration", "setup", "cycle", "rate", "initial", "final"].includes(column.role)) {
      controls.push(unitChoice(table, column.name, null));
    }
    return make("th", look(column), column.name, !isMatrix && make("div", {}, controls));
  };
  const body = rows.map((cells) => make("tr", {}, cells.map((cell, at) => make("td", look(columns[at]), cell))));
  return make("div.card", {},
    make("h2", {}, HOLDS[holds], make("small", {}, name), isMatrix && unitChoice(table, null, unit)),
    make("div.scroll", {}, make("table", {}, make("tr", {}, columns.map(header)), body)));
}
