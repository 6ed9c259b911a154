// The tab of the schedule: its figures, the chart, and the lists beside it.

import { embedGantt } from "../gantt/chart.js";
import { $, counted, make } from "./dom.js";
import { renderSelection, select } from "./editing.js";
import { act, board, request } from "./server.js";

let [rendered, axesKey, drawing] = [null, null, Promise.resolve()];

export function renderSchedule() {
  const { view: { search }, plan } = board;
  $("#no-plan").hidden = Boolean(plan);
  $("#board").hidden = $("#side").hidden = !plan;
  $("#no-plan h2").textContent = search ? "Looking for a first schedule…" : "No schedule yet";
  $("#no-plan p").textContent = search ? "It appears here, and improves as you watch." : "Check the start above, and press Plan.";
  if (!plan || plan === rendered) return drawing;
  rendered = plan;
  for (const button of document.querySelectorAll(".edit")) {
    const lacksDates = button.matches(".dated") && !plan.start;
    Object.assign(button, { disabled: !plan.file || lacksDates, title: lacksDates ? "This needs a plan with a start" : "" });
  }
  $("#figures").replaceChildren(...plan.figures.map(figure));
  const reservation = plan.warnings.length ? " See the warnings on how the input was read." : "";
  Object.assign($("#quality"), { textContent: plan.quality + reservation, className: plan.is_optimal ? "optimal" : "" });
  $("#lists").replaceChildren(...[additions(plan), ...atRisk(plan), changes(plan), warnings(plan)].filter(Boolean));
  return (drawing = drawing.then(() => draw(plan)));
}

async function draw(plan) {
  $("#chart").style.setProperty("--lines", plan.lines.length);
  if (plan.axes_key === axesKey) {
    board.gantt.show(plan.chart);
  } else {
    const { axes } = await request("axes");
    if (!axes) return;
    board.gantt?.remove();
    window.gantt = board.gantt = await embedGantt(axes, plan.chart);
    axesKey = plan.axes_key;
  }
  renderSelection();
}

function figure({ name, value, was }) {
  return make("div.card", {}, make("dt", {}, name), make("dd", {}, value), was && make("dd", {}, was === value ? "as before" : `was ${was}`));
}

const card = (title, ...content) => make("div.card", {}, make("h2", {}, title), ...content);
const plain = (text) => make("p.plain", {}, text);

function atRisk({ at_risk: risk, chart, lines, sequences }) {
  if (!risk) return [card("Lines", make("ul", {}, lines.map((line, at) => make("li", {}, make("div", {}, line, plain(counted(sequences[at].length, "order")))))))];
  const list = (kind, title, badge) => {
    const entry = ([job, amount, reason]) => make("li", {},
      make("div", {}, make("button.link", { onclick: () => select(job, true) }, chart.details.Job[job]), make(badge, {}, amount)),
      reason && make("p", {}, reason));
    const more = risk.counts[kind] - risk[kind].length;
    return card(`${title} (${risk.counts[kind]})`, make("ul", {}, risk[kind].map(entry)), more && plain(`The workbook has ${more} more.`));
  };
  return [
    risk.counts.late ? list("late", "Late", "span.badge.error") : card("No order is late", plain("Every due date is met.")),
    risk.counts.tight && list("tight", "Tight", "span.badge"),
  ];
}

function changes({ changes: found }) {
  return found && card(`Against the ${found.against}`, found.lines.map((line) => (line.startsWith(" ") ? plain(line) : make("h3", {}, line))));
}

function additions({ additions: added, file }) {
  const entry = (text, position) => make("li", {}, make("div", {}, text,
    make("button", { disabled: !file, ariaLabel: `Remove: ${text}`, title: "Remove", onclick: () => act("remove_addition", { position }) }, "×")));
  return added.length && card("Added to the input", make("ul", {}, added.map(entry)));
}

function warnings({ warnings: texts }) {
  return texts.length && card("Warnings", texts.map((text) => make("p.notice.warning", {}, text)));
}
