// Improving from the present plan, the next day, what if, and the command.

import { $, make, showProblem } from "./dom.js";
import { chooseFiles } from "./files.js";
import { act, board, request, upload, whileWaiting } from "./server.js";

let newExport = [];

const fields = (id) => $(`#${id} form`).elements;
const date = (input) => input.value.replace("T", " ");
// So many hours after the plan's start. It is counted in UTC, since a plan's clock has no zone.
const after = (hours) => new Date(Date.parse(`${board.plan.start.replace(" ", "T")}Z`) + hours * 3.6e6).toISOString().slice(0, 16);

function open(id) {
  $(`#${id} .notice`)?.setAttribute("hidden", "");
  if (!$(`#${id}`).open) $(`#${id}`).showModal();
}

function takeExport(files) {
  newExport = files;
  $("#export-names").textContent = files.map(({ name }) => name).join(", ") || "or drop it here";
}

export function offerNextDay(files) {
  if (!$("#next-day").open) fields("next-day").start.value = after(24);
  takeExport(files);
  open("next-day");
}

function offerWhatIf() {
  const { line, from, until, due } = fields("what-if");
  const { lines, unit, chart: { details } } = board.plan;
  line.replaceChildren(...lines.map((name) => make("option", { value: name }, name)));
  $("#order-names").replaceChildren(...details.Job.map((name, job) => make("option", { value: name }, details.Family?.[job])));
  $("#unit").textContent = `(${unit})`;
  [from.value, until.value, due.value] = [after(0), after(8), after(24)];
  showKind();
  open("what-if");
}

function showKind() {
  const { kind, period, order } = fields("what-if");
  period.hidden = period.disabled = kind.value === "order";
  order.hidden = order.disabled = kind.value !== "order";
}

async function showCommands() {
  const { verify, solve, problem } = await whileWaiting(() => request("commands"));
  if (problem) return showProblem(problem);
  [$("#verify-command").textContent, $("#solve-command").textContent, $("#solving").hidden] = [verify, solve, !solve];
  open("command");
}

export function connectDialogs(showOutcome) {
  const submit = (id, action, values) => ($(`#${id} form`).onsubmit = async (event) => {
    event.preventDefault();
    const onProblem = (text) => Object.assign($(`#${id} .notice`), { hidden: false, textContent: text });
    if (!(await act(action, () => values(fields(id)), onProblem))) return;
    $(`#${id}`).close();
    showOutcome();
  });
  submit("again", "search_again", ({ hours }) => ({ freeze_hours: Number(hours.value) }));
  submit("next-day", "next_day", async ({ start, hours }) => {
    if (!newExport.length) return { problem: "Choose the new export first." };
    return { ...(await upload(newExport)), plan_start: date(start), freeze_hours: Number(hours.value) };
  });
  submit("what-if", "what_if", ({ kind, line, from, until, title, like, due, duration }) => {
    const order = [title.value.trim(), like.value.trim(), date(due), ...(duration.value ? [duration.value] : [])];
    return { kind: kind.value, cells: kind.value === "order" ? order : [line.value, date(from), date(until)] };
  });
  for (const button of document.querySelectorAll("dialog .close")) button.onclick = () => button.closest("dialog").close();
  $("#what-if form").onchange = showKind;
  $("#open-what-if").onclick = offerWhatIf;
  $("#open-next-day").onclick = () => offerNextDay([]);
  $("#choose-export").onclick = () => chooseFiles(takeExport);
  $("#show-command").onclick = showCommands;
  $("#open-again").onclick = () => {
    $("#again .dated").hidden = !board.plan.start;
    open("again");
  };
}
