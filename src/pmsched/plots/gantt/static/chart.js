// The interactive chart, for the standalone page and the planning board. `interactive.py` makes its axes and its data.
// It uses the elements #chart, #legend, #details, #search and #result.
// Users' text only ever becomes textContent or is drawn on the canvas.

const NAME_FONT = "12px Helvetica, Arial, sans-serif";
const NAME_HEIGHT = 10; // these three in pixels
const OUTLINED_FROM = 8; // the outline of a narrower bar would hide its colour
const POINTER_REACH = 2;
const MARK_RADIUS = 5;
const BESIDE_BAND = 0.78; // the share of a bar's height that a centred name can take

const element = (id) => document.getElementById(id);

class Gantt {
  constructor(view, data) {
    this.view = view;
    this.plot = view.model;
    this.marked = new Set();
    this.namesInView = [];
    this.changesInView = [];
    this.overlay = null; // a function that draws on top
    this.show(data);
    view.repainted.connect(() => this.paint());
  }

  // Draws a schedule in place of the last. `details` has each job's text by heading, and `marks` "Moved" or "New".
  show({ layers, extent, marks, details, legend }) {
    const x = this.plot.x_range;
    const isZoomed = this.whole && (x.start !== this.whole.start || x.end !== this.whole.end);
    Object.assign(this, { layers, extent, changeMarks: marks, work: layers.work, jobNames: details.Job, nameWidths: [] });
    this.details = new Map(Object.entries(details));
    const [first, last] = extent;
    const span = last - first;
    this.whole = { start: first, end: first + 1.01 * span };
    x.setv({ bounds: [first - 0.2 * span, last + 0.2 * span], reset_start: first, reset_end: this.whole.end });
    if (!isZoomed) x.setv(this.whole);
    showLegend(legend);
    this.view.request_repaint();
  }

  // Where a moment and a row are on the canvas. Row 0 is the middle of the first machine's.
  pixel(time, row) {
    const { x_scale: x, y_scale: y } = this.view.frame;
    return [x.compute(time), y.compute(row)];
  }

  // The moment and the row under a point of the window; null outside the bars' frame.
  pointAt(clientX, clientY) {
    const corner = this.view.canvas_view.el.getBoundingClientRect();
    const [x, y] = [clientX - corner.left, clientY - corner.top];
    const { bbox, x_scale: times, y_scale: rows } = this.view.frame;
    return bbox.contains(x, y) ? { x, y, time: times.invert(x), row: rows.invert(y) } : null;
  }

  // Calls `visit` with each bar of the layer that is in view, and its rectangle in pixels, cut off at the sides.
  forEachInView(layer, visit) {
    const { x_range: x, y_range: y } = this.plot;
    const { start, end } = x;
    const { left, right, top, bottom, width, height } = this.view.frame.bbox;
    const [perTime, perRow, firstRow] = [width / (end - start), height / (y.start - y.end), y.end];
    const barHeight = (layer.bottom - layer.top) * perRow;
    for (let bar = 0; bar < layer.left.length; bar++) {
      const from = Math.max(left + (layer.left[bar] - start) * perTime, left);
      const to = Math.min(left + (layer.right[bar] - start) * perTime, right);
      const barTop = top + (layer.machine[bar] + layer.top - firstRow) * perRow;
      if (from <= to && barTop < bottom && barTop + barHeight > top) visit(bar, from, barTop, to - from, barHeight);
    }
  }

  // Straight onto Bokeh's canvas: as its own glyphs, thousands of bars and names are too slow to follow a drag.
  paint() {
    const { ctx, pixel_ratio: density } = this.view.canvas_view.primary;
    const { bbox } = this.view.frame;
    ctx.save();
    ctx.setTransform(density, 0, 0, density, 0, 0);
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    for (const layer of Object.values(this.layers)) {
      let last = null;
      this.forEachInView(layer, (bar, left, top, width, height) => {
        const colour = layer.colour ?? layer.colours[layer.job[bar]];
        if (colour !== last) ctx.fillStyle = last = colour;
        ctx.fillRect(left, top, width, height);
      });
    }
    this.label(ctx);
    this.markChanges(ctx);
    this.overlay?.(ctx);
    const [end] = this.pixel(this.extent[1], 0);
    Object.assign(ctx, { strokeStyle: "#444444", lineWidth: 1 });
    ctx.setLineDash([6]);
    ctx.beginPath();
    ctx.moveTo(end, bbox.top);
    ctx.lineTo(end, bbox.bottom);
    ctx.stroke();
    ctx.restore();
  }

  label(ctx) {
    const { layers, work, jobNames } = this;
    Object.assign(ctx, { font: NAME_FONT, textAlign: "center", textBaseline: "middle", fillStyle: "black" });
    Object.assign(ctx, { strokeStyle: work.edge, lineWidth: 0.6 });
    const marks = [];
    this.namesInView = [];
    this.forEachInView(work, (bar, left, top, width, height) => {
      const job = work.job[bar];
      if (this.marked.has(job)) marks.push([left, top, width, height]);
      if (width < OUTLINED_FROM && work.left[bar] < work.right[bar]) return;
      ctx.strokeRect(left, top, width, height);
      this.nameWidths[job] ??= ctx.measureText(jobNames[job]).width + 4;
      const [x, y, needed] = [left + width / 2, top + height / 2, this.nameWidths[job]];
      if (height >= NAME_HEIGHT && width >= needed) {
        ctx.fillText(jobNames[job], x, y);
      } else if (width >= NAME_HEIGHT && height * (layers.bands.colours[job] ? BESIDE_BAND : 1) >= needed) {
        ctx.rotate(-Math.PI / 2);
        ctx.fillText(jobNames[job], -y, x);
        ctx.rotate(Math.PI / 2);
      } else {
        return;
      }
      this.namesInView.push(jobNames[job]);
    });
    Object.assign(ctx, { strokeStyle: "black", lineWidth: 2.5 });
    for (const mark of marks) ctx.strokeRect(...mark);
  }

  // A diamond or a circle, on the lower edge of the job's widest bar in view.
  markChanges(ctx) {
    const { work, jobNames, changeMarks } = this;
    const widest = new Map();
    this.forEachInView(work, (bar, left, top, width, height) => {
      const job = work.job[bar];
      if (!(job in changeMarks) || widest.get(job)?.width >= width) return;
      widest.set(job, { width, x: left + width / 2, y: top + height });
    });
    this.changesInView = [...widest.keys()].map((job) => jobNames[job]);
    ctx.lineWidth = 1;
    for (const [job, { x, y }] of widest) {
      const isNew = changeMarks[job] === "New";
      const reach = MARK_RADIUS + 1;
      ctx.beginPath();
      if (isNew) ctx.arc(x, y, MARK_RADIUS - 0.5, 0, 2 * Math.PI);
      else for (const corner of [[x - reach, y], [x, y - reach], [x + reach, y], [x, y + reach]]) ctx.lineTo(...corner);
      ctx.closePath();
      Object.assign(ctx, { fillStyle: isNew ? "white" : "black", strokeStyle: isNew ? "black" : "white" });
      ctx.fill();
      ctx.stroke();
    }
  }

  // The job under a point of the window, or the nearest within reach.
  jobAt(clientX, clientY) {
    const point = this.pointAt(clientX, clientY);
    if (!point) return null;
    const [{ x, y }, { work }] = [point, this];
    let [found, reach] = [null, POINTER_REACH];
    this.forEachInView(work, (bar, left, top, width, height) => {
      const distance = Math.max(left - x, x - left - width, 0);
      if (top <= y && y <= top + height && distance <= reach) [found, reach] = [work.job[bar], distance];
    });
    return found;
  }

  mark(jobs) {
    this.marked = new Set(jobs);
    this.view.request_repaint();
  }

  zoomTo(job) {
    const { work } = this;
    const { x_range: x, y_range: y } = this.plot;
    const [first, last] = [work.job.indexOf(job), work.job.lastIndexOf(job)];
    const [left, right, machine] = [work.left[first], work.right[last], work.machine[first]];
    const margin = 3 * (right - left) || (x.bounds[1] - x.bounds[0]) / 200;
    x.setv({ start: Math.max(left - margin, x.bounds[0]), end: Math.min(right + margin, x.bounds[1]) });
    const shift = Math.max(machine + 0.5 - y.start, 0) + Math.min(machine - 0.5 - y.end, 0); // y runs downwards
    y.setv({ start: y.start + shift, end: y.end + shift });
  }
}

function showLegend(lists) {
  element("legend").replaceChildren();
  for (const keys of lists) {
    const list = element("legend").appendChild(document.createElement("ul"));
    for (const [name, colour, band] of keys) {
      const swatch = document.createElement("i");
      if (colour) swatch.style.background = colour;
      else swatch.className = name.toLowerCase();
      if (band) swatch.style.boxShadow = `inset 0 -4px ${band}`;
      list.appendChild(document.createElement("li")).append(swatch, name);
    }
  }
}

function showDetails(job, event, details) {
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

// Jobs of exactly that name come before those whose name or family only holds it.
function findJobs({ jobNames, details }, query) {
  const searched = [jobNames, details.get("Family") ?? []].map((texts) => texts.map(plain));
  const wanted = plain(query.trim());
  const jobs = wanted ? [...jobNames.keys()].filter((job) => searched.some((texts) => texts[job]?.includes(wanted))) : [];
  return jobs.sort((one, other) => (searched[0][other] === wanted) - (searched[0][one] === wanted));
}

function connectSearch(gantt, signal) {
  const [input, result] = [element("search"), element("result")];
  let [found, next] = [[], 0];
  input.addEventListener("input", () => {
    [found, next] = [findJobs(gantt, input.value), 0];
    gantt.mark(found);
    const count = found.length ? `${found.length} found. Press Enter to go there.` : "No such order.";
    result.textContent = input.value.trim() ? count : "";
  }, { signal });
  input.form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!found.length) return;
    const [job, { details, jobNames }] = [found[next], gantt];
    gantt.mark([job]);
    gantt.zoomTo(job);
    const [machine, start] = [details.get("Machine")[job], details.get("Start")[job]];
    result.textContent = `${next + 1} of ${found.length}: ${jobNames[job]} on ${machine}, from ${start}`;
    next = (next + 1) % found.length;
    element("chart").dispatchEvent(new CustomEvent("found", { detail: job }));
  }, { signal });
}

// Puts a chart into #chart. Its `remove()` takes it out again.
export async function embedGantt(axes, data) {
  const [view] = (await Bokeh.embed.embed_item(axes, "chart")).roots;
  await view.ready;
  const [gantt, area, listening] = [new Gantt(view, data), element("chart"), new AbortController()];
  const { signal } = listening;
  const point = (event) => showDetails(event.buttons ? null : gantt.jobAt(event.clientX, event.clientY), event, gantt.details);
  area.addEventListener("pointermove", point, { signal });
  for (const type of ["pointerleave", "pointerdown", "wheel"]) {
    area.addEventListener(type, () => showDetails(null), { capture: true, signal });
  }
  connectSearch(gantt, signal);
  gantt.remove = () => {
    listening.abort();
    view.model.document.clear();
    area.replaceChildren();
  };
  return gantt;
}
