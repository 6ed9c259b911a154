// The bar with the start, the ranking, the time and the button Plan, and the progress of a search.

import { $ } from "./dom.js";
import { act, board } from "./server.js";

const unsent = new Set(); // controls that were changed, and must not be overwritten until the server knows
let isStarting = false;

const ranking = () => [...new Set([$("#rank-1").value, $("#rank-2").value])].filter(Boolean).join(",");
const CONTROLS = {
  "plan-start": (input) => ({ plan_start: input.value.replace("T", " ") }),
  "rank-1": () => ({ objective: ranking() }),
  "rank-2": () => ({ objective: ranking() }),
  seconds: (input) => ({ seconds: Number(input.value) }),
  freeze: (input) => ({ freeze_hours: Number(input.value) }),
  "prefer-current": (input) => ({ prefer_current: input.checked }),
};

// Sends all that was changed, and says whether that was accepted.
async function send() {
  let isNeeded = false;
  const isDone = await act("settings", () => {
    const changes = [...unsent].map((id) => CONTROLS[id]($(`#${id}`)));
    unsent.clear();
    isNeeded = changes.length > 0;
    return isNeeded && Object.assign({}, ...changes);
  });
  return isDone || !isNeeded;
}

export function connectSettings(showOutcome) {
  for (const id of Object.keys(CONTROLS)) {
    const control = $(`#${id}`);
    control.oninput = () => unsent.add(id);
    // A date changes with each digit that is typed, and each change would read the tables again.
    let pause;
    control.onchange = () => {
      unsent.add(id);
      clearTimeout(pause);
      pause = setTimeout(() => unsent.has(id) && send(), id === "plan-start" ? 800 : 0);
    };
  }
  $("#stop").onclick = () => act("stop");
  $("#settings").onsubmit = async (event) => {
    event.preventDefault();
    if (isStarting) return;
    isStarting = $("#hand-on").hidden = true;
    if (await send()) await act("plan");
    isStarting = false;
    showOutcome();
  };
}

export function renderSettings(isEmpty) {
  const { view: { settings, search, reading }, plan } = board;
  const [first, second = ""] = settings.objective.split(",");
  const start = settings.plan_start?.replace(" ", "T") ?? "";
  const values = { "plan-start": start, "rank-1": first, "rank-2": second, seconds: settings.seconds, freeze: settings.freeze_hours };
  for (const [id, value] of Object.entries(values)) {
    const control = $(`#${id}`);
    if (!unsent.has(id) && control.value !== String(value)) control.value = value;
    control.disabled = Boolean(search);
  }
  $("#prefer-current").checked = settings.prefer_current;
  for (const option of document.querySelectorAll("#settings [value=changes]")) option.disabled = !settings.files.previous;
  Object.assign($("#plan"), { hidden: Boolean(search), disabled: isEmpty });
  $("#stop").hidden = $("#progress").hidden = !search;
  $("#hand-on").hidden = !plan || Boolean(search) || isStarting;
  $("#mapping").hidden = !reading.tables.length;
  if (search) renderProgress(search);
}

function renderProgress({ phase, compiled, elapsed, seconds }) {
  const bar = $("#progress progress");
  if (phase === "searching") Object.assign(bar, { max: seconds, value: elapsed });
  else bar.removeAttribute("value");
  $("#progress-text").textContent = {
    starting: "Starting the solver…",
    compiling: `Compiling the solver for this computer, part ${compiled}. This happens once, and takes up to a minute.`,
  }[phase] ?? `Searching: ${Math.min(Math.floor(elapsed), seconds)} of ${seconds} s. Stop keeps the best so far.`;
}
