// Selecting an order and moving it, by pointer, keyboard or button. The server's checker judges every move.

import { $, choice, make, say } from "./dom.js";
import { act, board, request } from "./server.js";

const DRAG_FROM = 4; // pixels
const SHOWN = ["Family", "Start", "End", "Due", "Lateness", "Slack"];
let selected = null; // by name, since the numbers change with the input
let drag = null;

const selectedJob = () => board.plan?.chart.details.Job.indexOf(selected) ?? -1;

function placeOf(job) {
  const machine = board.plan.sequences.findIndex((jobs) => jobs.includes(job));
  return { machine, place: board.plan.sequences[machine].indexOf(job) };
}

// By job, the beginning of its first bar and the end of its last.
function spans() {
  const { work } = board.plan.chart.layers;
  const found = [];
  work.job.forEach((job, bar) => (found[job] = [found[job]?.[0] ?? work.left[bar], work.right[bar]]));
  return found;
}

const middle = ([begin, end]) => (begin + end) / 2;

// Where `job` would go if it were put on a machine at a moment, and the moment at which that gap is.
function gapAt(job, machine, time, times = spans()) {
  const others = board.plan.sequences[machine].filter((other) => other !== job);
  const place = others.filter((other) => middle(times[other]) < time).length;
  return { machine, place, time: place ? times[others[place - 1]][1] : board.plan.chart.extent[0] };
}

export function select(job, zoomsIn = false) {
  selected = board.plan.chart.details.Job[job] ?? null;
  renderSelection();
  if (selected === null) return;
  const { x_range: x, y_range: y } = board.gantt.plot;
  const [[begin, end], { machine }] = [spans()[job], placeOf(job)];
  const isTiny = (end - begin) / (x.end - x.start) < 0.01;
  if ((zoomsIn && isTiny) || end < x.start || begin > x.end || machine > y.start || machine < y.end) board.gantt.zoomTo(job);
}

export function renderSelection() {
  const [job, panel] = [selectedJob(), $("#selected")];
  board.gantt.mark(job < 0 ? [] : [job]);
  panel.hidden = job < 0;
  if (job < 0) return;
  const { chart: { details }, lines, file } = board.plan;
  const rows = SHOWN.filter((heading) => details[heading]?.[job]);
  const hadFocus = [...panel.querySelectorAll("button, select")].indexOf(document.activeElement);
  const line = choice("Move to line", lines.map((name, at) => [at, name]), placeOf(job).machine, (to) => moveSelected(() => Number(to), 0));
  const step = (words, by) => make("button", { onclick: () => moveSelected((machine) => machine, by) }, words);
  panel.replaceChildren(
    make("h2", {}, selected, make("button.link", { ariaLabel: "Deselect", onclick: () => select(-1) }, "×")),
    make("table", {}, rows.map((heading) => make("tr", {}, make("th", {}, heading), make("td", {}, details[heading][job])))),
    make("div.bar", { hidden: !file }, step("Earlier", -1), step("Later", 1), line),
  );
  panel.querySelectorAll("button, select")[hadFocus]?.focus();
}

function refuse(problem) {
  say(problem, true);
  renderSelection();
}

// The place is worked out in the move's turn, from the plan that the moves before it have left.
function moveSelected(machineAfter, by) {
  return act("move", () => {
    const job = selectedJob();
    if (job < 0 || !board.plan.file) return null;
    const [from, { sequences, file }] = [placeOf(job), board.plan];
    const machine = machineAfter(from.machine);
    if (!sequences[machine]) return null;
    const place = by ? from.place + by : gapAt(job, machine, middle(spans()[job])).place;
    return place < 0 || (by && place >= sequences[machine].length) ? null : { plan: file, job, machine, place };
  }, refuse);
}

function onKey(event) {
  if (event.key === "Escape") return drag ? endDrag() : select(-1);
  const [by, down] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key] ?? [];
  if (by === undefined) return;
  event.preventDefault();
  const [job, { sequences }] = [selectedJob(), board.plan];
  if (job < 0) return select(sequences.flat()[0]);
  if (event.shiftKey) return moveSelected((machine) => machine + down, by);
  let { machine, place } = placeOf(job);
  if (by) return select(sequences[machine][place + by] ?? job);
  do machine += down;
  while (sequences[machine]?.length === 0);
  if (sequences[machine]) select(sequences[machine][gapAt(job, machine, middle(spans()[job])).place] ?? sequences[machine].at(-1));
}

function beginDrag(event) {
  const job = event.button === 0 && board.gantt ? board.gantt.jobAt(event.clientX, event.clientY) : null;
  if (job === null) return;
  event.stopPropagation(); // or Bokeh would pan
  select(job);
  $("#chart").focus();
  if (board.plan.file) drag = { job, plan: board.plan.file, x: event.clientX, y: event.clientY, times: spans(), gap: null };
}

function continueDrag({ clientX: x, clientY: y }) {
  const ghost = $("#ghost");
  if (!drag || (ghost.hidden && Math.hypot(x - drag.x, y - drag.y) < DRAG_FROM)) return;
  const point = board.gantt.pointAt(x, y);
  const machine = point && Math.max(0, Math.min(Math.round(point.row), board.plan.lines.length - 1));
  const [last, gap] = [drag.gap, point && gapAt(drag.job, machine, point.time, drag.times)];
  drag.gap = gap;
  ghost.hidden = false;
  Object.assign(ghost.style, { left: `${x + 14}px`, top: `${y + 14}px` });
  $("#ghost b").textContent = gap ? `${selected} to ${board.plan.lines[machine]}, place ${gap.place + 1}` : "Let go to leave it where it was";
  if (last?.machine === gap?.machine && last?.place === gap?.place) return;
  [$("#ghost span").textContent, ghost.className] = ["", ""];
  board.gantt.overlay = gap && ((ctx) => {
    const [[left, top], [, bottom]] = [-0.48, 0.48].map((edge) => board.gantt.pixel(gap.time, machine + edge));
    ctx.fillStyle = "#1f5fbf";
    ctx.fillRect(left - 1, top, 4, bottom - top);
  });
  board.gantt.view.request_repaint();
  showCost(drag);
}

const moveOf = ({ plan, job, gap }) => gap && { plan, job, machine: gap.machine, place: gap.place };

// One question at a time, and always about the latest gap.
async function showCost(own) {
  if (own.isAsking || !own.gap) return;
  const asked = JSON.stringify(moveOf(own));
  own.isAsking = true;
  const { cost, problem } = await request("cost", "POST", asked);
  own.isAsking = false;
  if (own !== drag) return;
  if (asked !== JSON.stringify(moveOf(own))) return showCost(own);
  [$("#ghost span").textContent, $("#ghost").className] = [problem ?? cost, problem ? "refused" : ""];
}

function endDrag(isDropped = false) {
  if (!drag) return;
  const [move, from] = [isDropped && moveOf(drag), placeOf(drag.job)];
  drag = board.gantt.overlay = null;
  $("#ghost").hidden = true;
  board.gantt.view.request_repaint();
  if (move && (move.machine !== from.machine || move.place !== from.place)) act("move", move, refuse);
}

export function connectEditing() {
  const chart = $("#chart");
  chart.addEventListener("keydown", onKey);
  chart.addEventListener("found", (event) => select(event.detail));
  chart.addEventListener("pointerdown", beginDrag, { capture: true });
  addEventListener("pointermove", continueDrag);
  addEventListener("pointerup", () => endDrag(true));
  addEventListener("pointercancel", () => endDrag());
}
