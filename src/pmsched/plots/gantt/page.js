// `chart` is Bokeh's document, and `details` maps a heading to each job's text. Users' text only ever becomes
// textContent or is drawn on the canvas.

const NAME_FONT = "12px helvetica";
const NAME_HEIGHT = 14;
const OUTLINED_FROM = 6; // pixels; the outline of a narrower bar would hide its colour
const MOST_MARKED = 500;

const jobNames = details.get("Job");
const element = (id) => document.getElementById(id);

class Gantt {
  constructor(view) {
    this.view = view;
    this.plot = view.model;
    this.work = this.source("work").data;
    this.allBars = Array.from(this.work.job, (_, bar) => bar);
    this.ruler = document.createElement("canvas").getContext("2d");
    this.ruler.font = NAME_FONT;
    this.nameWidths = new Map();
  }

  source(name) {
    return this.plot.document.get_model_by_name(name);
  }

  outline(name, bars) {
    const sides = ["left", "right", "top", "bottom"];
    this.source(name).data = Object.fromEntries(sides.map((side) => [side, bars.map((bar) => this.work[side][bar])]));
  }

  nameWidth(job) {
    if (!this.nameWidths.has(job)) this.nameWidths.set(job, this.ruler.measureText(jobNames[job]).width + 4);
    return this.nameWidths.get(job);
  }

  // Only the bars in view that have room get an outline and a name, which keeps thousands of jobs smooth.
  label() {
    const { x_range: x, y_range: y } = this.plot;
    const { left, right, top, bottom, job } = this.work;
    const { width, height } = this.view.frame.bbox;
    const scale = width / (x.end - x.start);
    const names = { x: [], y: [], text: [] };
    const wide = [];
    for (const bar of this.allBars) {
      const from = Math.max(left[bar], x.start);
      const to = Math.min(right[bar], x.end);
      if ((to - from) * scale < OUTLINED_FROM || bottom[bar] < y.end || top[bar] > y.start) continue;
      wide.push(bar);
      const isTall = ((bottom[bar] - top[bar]) * height) / (y.start - y.end) >= NAME_HEIGHT - 4;
      if (isTall && (to - from) * scale >= this.nameWidth(job[bar])) {
        names.x.push((from + to) / 2);
        names.y.push((top[bar] + bottom[bar]) / 2);
        names.text.push(jobNames[job[bar]]);
      }
    }
    this.outline("outlines", wide);
    this.source("names").data = names;
  }

  // The job under a point of the window, or the nearest within two pixels.
  jobAt(clientX, clientY) {
    const { frame, canvas_view: canvas } = this.view;
    const corner = canvas.el.getBoundingClientRect();
    const [sx, sy] = [clientX - corner.left, clientY - corner.top];
    if (!frame.bbox.contains(sx, sy)) return null;
    const [time, row] = [frame.x_scale.invert(sx), frame.y_scale.invert(sy)];
    const { left, right, top, bottom, job } = this.work;
    let [found, reach] = [null, frame.x_scale.invert(sx + 2) - time];
    for (const bar of this.allBars) {
      const distance = Math.max(left[bar] - time, time - right[bar], 0);
      if (top[bar] <= row && row <= bottom[bar] && distance <= reach) [found, reach] = [job[bar], distance];
    }
    return found;
  }

  mark(jobs) {
    const marked = new Set(jobs.slice(0, MOST_MARKED));
    this.outline("found", this.allBars.filter((bar) => marked.has(this.work.job[bar])));
  }

  zoomTo(job) {
    const { x_range: x, y_range: y } = this.plot;
    const { left, right, top, bottom } = this.work;
    const [first, last] = [this.work.job.indexOf(job), this.work.job.lastIndexOf(job)];
    const margin = 3 * (right[last] - left[first]) || (x.bounds[1] - x.bounds[0]) / 200;
    x.setv({ start: Math.max(left[first] - margin, x.bounds[0]), end: Math.min(right[last] + margin, x.bounds[1]) });
    const shift = Math.max(bottom[first] + 0.14 - y.start, 0) + Math.min(top[first] - 0.14 - y.end, 0);
    y.setv({ start: y.start + shift, end: y.end + shift });
  }
}

function showDetails(job, event) {
  const table = element("details");
  table.hidden = job === null;
  if (job === null) return;
  table.replaceChildren();
  for (const [heading, texts] of details) {
    if (!texts[job]) continue;
    const row = table.insertRow();
    row.appendChild(document.createElement("th")).textContent = heading;
    row.insertCell().textContent = texts[job];
  }
  table.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - table.offsetWidth - 20))}px`;
  const below = event.clientY + 14;
  table.style.top = `${below + table.offsetHeight < innerHeight ? below : Math.max(0, below - 28 - table.offsetHeight)}px`;
}

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const searched = [jobNames, details.get("Family") ?? []].map((texts) => texts.map(plain));

// Jobs of exactly that name come before those whose name or family only holds it.
function findJobs(query) {
  const wanted = plain(query.trim());
  const jobs = wanted ? [...jobNames.keys()].filter((job) => searched.some((texts) => texts[job]?.includes(wanted))) : [];
  return jobs.sort((one, other) => (searched[0][other] === wanted) - (searched[0][one] === wanted));
}

function connectSearch(gantt) {
  const [input, result] = [element("search"), element("result")];
  let [found, next] = [[], 0];
  input.addEventListener("input", () => {
    [found, next] = [findJobs(input.value), 0];
    gantt.mark(found);
    const count = found.length ? `${found.length} found. Press Enter to go there.` : "No such order.";
    result.textContent = input.value.trim() ? count : "";
  });
  input.form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!found.length) return;
    const job = found[next];
    gantt.mark([job]);
    gantt.zoomTo(job);
    const [machine, start] = [details.get("Machine")[job], details.get("Start")[job]];
    result.textContent = `${next + 1} of ${found.length}: ${jobNames[job]} on ${machine}, from ${start}`;
    next = (next + 1) % found.length;
  });
}

Bokeh.embed.embed_item(chart, "chart").then(async (views) => {
  const [view] = views.roots;
  await view.ready;
  const gantt = (window.gantt = new Gantt(view));
  let isPending = false;
  const relabel = () => {
    if (isPending) return;
    isPending = true;
    queueMicrotask(() => {
      isPending = false;
      gantt.label();
    });
  };
  const { x_range, y_range, properties } = gantt.plot;
  for (const changing of [x_range, y_range, properties.inner_width, properties.inner_height]) {
    changing.change.connect(relabel);
  }
  gantt.label();
  const area = element("chart");
  area.addEventListener("pointermove", (event) => {
    showDetails(event.buttons ? null : gantt.jobAt(event.clientX, event.clientY), event);
  });
  for (const type of ["pointerleave", "wheel"]) area.addEventListener(type, () => showDetails(null), { capture: true });
  connectSearch(gantt);
});
