// Talking to the server. Requests take turns, so that a quick hand cannot overtake an upload.

import { say, showProblem } from "./dom.js";

const POLL_MS = 300;
const GONE = "The board does not answer. Start it again with “pmsched serve”, and use the new address: your work is saved.";

// `view` is the server's last word, and `plan` the one that is shown.
export const board = { view: null, plan: null, render: async () => {} };
let [queue, waiting, polling] = [Promise.resolve(), 0, null];

export async function request(path, method = "GET", body = undefined) {
  const response = await fetch(path, { method, body }).catch(() => null);
  if (!response) return { problem: GONE };
  return response.ok ? response.json() : { problem: await response.text() };
}

export async function whileWaiting(work) {
  document.body.classList.toggle("waiting", ++waiting > 0);
  try {
    return await work();
  } finally {
    document.body.classList.toggle("waiting", --waiting > 0);
  }
}

function inTurn(work) {
  const turn = queue.then(work);
  queue = turn.catch(() => {});
  return turn;
}

const shown = () => `shown=${encodeURIComponent(board.view?.plan_key ?? "")}`;

async function take({ view }) {
  if (!view) return;
  if (view.failure && view.failure !== board.view?.failure) showProblem(view.failure);
  board.view = view;
  board.plan = view.plan_key ? (view.plan ?? board.plan) : null;
  await board.render();
  clearTimeout(polling);
  if (view.search) polling = setTimeout(refresh, POLL_MS);
}

export function refresh() {
  return inTurn(async () => {
    const answer = await request(`view?${shown()}`);
    if (answer.problem) showProblem(answer.problem);
    await take(answer);
  });
}

// Calls an action of the desk, and says whether it was done. `given` may be a function, which is called in its turn.
export function act(action, given = {}, onProblem = showProblem) {
  return whileWaiting(() => inTurn(async () => {
    const values = typeof given === "function" ? await given() : given;
    if (!values) return false;
    const answer = values.problem ? values : await request(`do/${action}?${shown()}`, "POST", JSON.stringify(values));
    showProblem(null);
    say(answer.said);
    if (answer.problem) onProblem(answer.problem);
    await take(answer);
    return !answer.problem;
  }));
}

// Gives `{files}`, as the server knows them, or `{problem}`.
export async function upload(files) {
  const [most, kept] = [Number(document.body.dataset.maxUpload), []];
  for (const file of files) {
    if (file.size > most) return { problem: `${file.name} has ${Math.ceil(file.size / 1e6)} MB, over the limit of ${most / 1e6} MB.` };
    say(`Reading ${file.name}…`);
    const content = await file.arrayBuffer().catch(() => null);
    if (!content) return { problem: `${file.name} cannot be opened. If it is a folder, drop the files that are in it.` };
    const answer = await request(`files?name=${encodeURIComponent(file.name)}`, "PUT", content);
    if (answer.problem) return answer;
    kept.push(answer.file);
  }
  return { files: kept };
}
