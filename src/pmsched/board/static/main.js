// The frame of the page: its tabs, and the buttons around them.

import { connectDialogs, offerNextDay } from "./dialogs.js";
import { $, say, showProblem } from "./dom.js";
import { connectEditing } from "./editing.js";
import { chooseFiles, connectFiles } from "./files.js";
import { renderSchedule } from "./schedule.js";
import { act, board, refresh, request, upload, whileWaiting } from "./server.js";
import { connectSettings, renderSettings } from "./settings.js";
import { renderTables } from "./tables.js";

let tab = null;

function showTab(name) {
  tab = name;
  return board.render();
}

board.render = async () => {
  const { view, plan } = board;
  if (!view) return;
  const isEmpty = !plan && !Object.keys(view.settings.files).length && !view.settings.spare.length;
  tab ??= view.search || (plan && !view.is_stale) ? "schedule" : "tables";
  $("#stale").hidden = !view.is_stale;
  $("#welcome").hidden = !isEmpty;
  for (const name of ["tables", "schedule"]) {
    $(`#${name}`).hidden = isEmpty || tab !== name;
    Object.assign($(`#tab-${name}`), { ariaSelected: !isEmpty && tab === name, disabled: isEmpty });
  }
  $("#undo").disabled = !view.can_undo || view.search;
  $("#redo").disabled = !view.can_redo || view.search;
  $("#clear").disabled = isEmpty || view.search;
  renderSettings(isEmpty);
  renderTables(isEmpty);
  if (!$("#schedule").hidden) await renderSchedule();
};

async function addFiles(files) {
  if (await act("add_files", () => upload(files))) showTab("tables");
}

// To the search if one has begun, or else to the questions that hold it up.
const showOutcome = () => showTab(board.view.search || board.view.reading.size ? "schedule" : "tables");

async function download(event) {
  event.preventDefault();
  const { href } = event.currentTarget;
  const name = href.split("/").pop();
  say(`Writing ${name}…`);
  const response = await whileWaiting(() => fetch(href).catch(() => null));
  say("");
  if (!response?.ok) return showProblem(response ? await response.text() : (await request("view")).problem);
  const address = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
  if (name === "plan.xlsx") say("plan.xlsx has a sheet for each line, ready to print.");
}

for (const name of ["tables", "schedule"]) $(`#tab-${name}`).onclick = () => showTab(name);
for (const name of ["undo", "redo", "clear"]) $(`#${name}`).onclick = () => act(name);
for (const link of document.querySelectorAll("a[download]")) link.onclick = download;
$("#problem button").onclick = () => showProblem(null);
$("#choose").onclick = () => chooseFiles(addFiles);
$("#example").onclick = () => act("use_example").then(() => showTab("tables"));
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.target.closest("input, dialog")) return;
  const name = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
  if (!name) return;
  event.preventDefault();
  $(`#${name}`).click();
});
document.addEventListener("visibilitychange", () => document.hidden || refresh()); // another tab may have worked
connectFiles(addFiles, (files) => (tab === "schedule" && board.plan?.start ? offerNextDay(files) : addFiles(files)));
connectSettings(showOutcome);
connectDialogs(showOutcome);
connectEditing();
whileWaiting(refresh);
