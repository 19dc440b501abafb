"use strict";
const CALLS = ["deletion", "loss", "neutral", "gain", "amplification"];
const COLOURS = ["#1b2a80", "#1f78c8", "#3d4654", "#e0701a", "#a3140f"];
const NEUTRAL = 2, MOST_ROWS = 200, LEFT = 46, TOP = 8, PLOT = 270, BAND_TOP = 292, BAND = 60;
const byId = id => document.getElementById(id);
const blocks = [...document.querySelectorAll("script[data-sample]")];

// The sample on show, its segments, and the stretch of the genome axis in view.
let sample, segments, view;

function numbers(base64, Type) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Type(bytes.buffer);
}

// The last of some items, sorted by their first probe, that starts at or before a probe.
function holder(items, probe) {
  let low = 0, high = items.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (items[middle].first <= probe) low = middle; else high = middle;
  }
  return items[low];
}

function load(index) {
  const data = JSON.parse(blocks[index].textContent), positions = numbers(data.positions, Int32Array);
  let genome = 0;
  const chromosomes = data.chromosomes.map(([name, first, count]) => {
    const span = positions[first + count - 1] - positions[first], margin = Math.max(1, span / 100), left = genome;
    genome += span + 2 * margin;
    return { name, first, count, left, right: genome, offset: left + margin - positions[first] };
  });
  const segment = ([first, probes, start, end, log2, call, confidence, importance, genes]) =>
    ({ first, probes, start, end, log2, call, confidence, importance, genes, chromosome: holder(chromosomes, first) });
  sample = {
    ...data, positions, chromosomes, genome,
    values: numbers(data.values, Int16Array), down: numbers(data.down, Uint8Array), up: numbers(data.up, Uint8Array),
    called: data.called.map(segment),
    path: data.path.map(([row, from, to]) => ({ ...segment(row), from, to })).sort((a, b) => a.first - b.first),
  };

  // A finding survives for as long as its middle probe keeps its call.
  const altered = sample.path.filter(other => other.call !== NEUTRAL), near = new Map(chromosomes.map(chromosome => [chromosome, []]));
  altered.forEach(other => near.get(other.chromosome).push(other));
  for (const found of [...altered, ...sample.called]) {
    const middle = found.first + (found.probes >> 1);
    found.survives = near.get(found.chromosome).reduce((most, other) =>
      other.call === found.call && other.first <= middle && middle < other.first + other.probes ? Math.max(most, other.to) : most, 0);
  }

  const levels = sample.called.map(found => found.log2);
  sample.low = levels.reduce((a, b) => Math.min(a, b - 0.4), -1.5);
  sample.high = levels.reduce((a, b) => Math.max(a, b + 0.4), 1.5);
  document.title = byId("title").textContent = blocks[index].dataset.sample;
  byId("facts").textContent =
    `${positions.length.toLocaleString("en")} probes, noise ${data.noise.toFixed(2)}, baseline ${data.baseline.toFixed(2)}. Called with ${data.method}.`;
  byId("chromosome").replaceChildren(new Option("whole genome", -1));
  chromosomes.forEach((chromosome, i) => byId("chromosome").add(new Option(chromosome.name, i)));
  [byId("weight").min, byId("weight").max] = data.range.map(Math.log10);
  view = [0, genome];
  drawProbes();
  reset();
}

function reset() {
  byId("weight").value = Math.log10(Math.max(sample.weight, sample.range[0]));
  show(sample.called, "as called");
}

function slide() {
  const weight = Math.min(Math.max(10 ** byId("weight").value, sample.range[0]), sample.range[1] * (1 - 1e-12));
  show(sample.path.filter(found => found.from <= weight && weight < found.to), `× ${rounded(weight)}`);
}

function rounded(weight) {
  return Number(weight.toPrecision(2)).toLocaleString("en");
}

function show(chosen, label) {
  segments = chosen;
  byId("status").textContent = `${label}: ${segments.length} segments`;
  drawCalls();
  listFindings();
}

function zoom(chromosome, from = chromosome?.left, to = chromosome?.right) {
  view = chromosome ? [Math.max(from, chromosome.left), Math.min(to, chromosome.right)] : [0, sample.genome];
  byId("chromosome").value = sample.chromosomes.indexOf(chromosome);
  drawProbes();
  drawCalls();
}

function surface(id) {
  const canvas = byId(id), context = canvas.getContext("2d"), width = canvas.clientWidth - LEFT - 4;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "11px system-ui, sans-serif";
  const x = place => LEFT + width * (place - view[0]) / (view[1] - view[0]);
  const y = log2 => TOP + PLOT * (sample.high - Math.min(Math.max(log2, sample.low), sample.high)) / (sample.high - sample.low);
  return { context, width, x, y };
}

// Probes are counted into pixels, so that drawing takes no longer for many than for few.
function drawProbes() {
  const { context, width, x, y } = surface("probes"), columns = Math.ceil(width) + 1;
  const hits = new Uint32Array(columns * (PLOT + 1)), seen = new Uint32Array(columns), down = new Float64Array(columns), up = new Float64Array(columns);
  const visible = sample.chromosomes.filter(chromosome => chromosome.right > view[0] && chromosome.left < view[1]);
  let total = 0;
  for (const chromosome of visible) {
    for (let i = chromosome.first; i < chromosome.first + chromosome.count; i++) {
      const column = Math.round(x(chromosome.offset + sample.positions[i]) - LEFT);
      if (column < 0 || column >= columns) continue;
      hits[Math.round(y(sample.values[i] / 1000) - TOP) * columns + column]++;
      seen[column]++;
      down[column] += sample.down[i];
      up[column] += sample.up[i];
      total++;
    }
  }

  drawAxes(context, width, x, y, visible);
  const dot = total > 20000 ? 1 : total > 2000 ? 2 : 3, crowd = Math.max(1.5, total / columns / 25);
  context.fillStyle = "#6b7686";
  hits.forEach((count, cell) => {
    if (!count) return;
    context.globalAlpha = Math.min(0.75, 0.15 + 0.5 * count / crowd);
    context.fillRect(LEFT + cell % columns - dot / 2, TOP + Math.floor(cell / columns) - dot / 2, dot, dot);
  });
  context.globalAlpha = 1;
  seen.forEach((count, column) => {
    for (const [sums, colour, direction] of count ? [[up, COLOURS[3], -1], [down, COLOURS[1], 1]] : []) {
      context.fillStyle = colour;
      context.fillRect(LEFT + column - dot / 2, BAND_TOP + BAND / 2, dot, direction * BAND / 2 * sums[column] / count / 255);
    }
  });
}

function drawAxes(context, width, x, y, visible) {
  const label = (text, left, top, align) => {
    Object.assign(context, { fillStyle: "#566173", textAlign: align, textBaseline: "middle" });
    context.fillText(text, left, top);
  };
  const rule = (left, top, across, down, colour = "#dde2e8") => {
    context.fillStyle = colour;
    context.fillRect(left, top, across, down);
  };
  const base = BAND_TOP + BAND;
  visible.forEach((chromosome, i) => {
    const left = Math.max(LEFT, x(chromosome.left)), right = Math.min(LEFT + width, x(chromosome.right));
    if (i % 2) rule(left, TOP, right - left, base - TOP, "#f3f5f8");
    const name = chromosome.name.replace(/^chr/i, "");
    if (visible.length > 1 && context.measureText(name).width < right - left) label(name, (left + right) / 2, base + 14, "center");
  });
  if (visible.length === 1) {
    const { offset } = visible[0], rough = (view[1] - view[0]) / 8, power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
    for (let at = Math.ceil((view[0] - offset) / step) * step; at + offset < view[1]; at += step) {
      rule(x(at + offset), TOP, 1, base - TOP);
      label(`${Number((at / 1e6).toFixed(6))} Mb`, Math.min(x(at + offset), LEFT + width - 20), base + 14, "center");
    }
  }
  for (let step = Math.ceil((sample.high - sample.low) / 12), log2 = Math.ceil(sample.low / step) * step; log2 <= sample.high; log2 += step) {
    rule(LEFT, y(log2), width, 1);
    label(log2, LEFT - 6, y(log2), "right");
  }
  rule(LEFT, BAND_TOP + BAND / 2, width, 1);
  label("log2", 0, TOP + 2, "left");
  label("P(gain)", 0, BAND_TOP + BAND / 4, "left");
  label("P(loss)", 0, BAND_TOP + 3 * BAND / 4, "left");
}

function drawCalls() {
  const { context, width, x, y } = surface("calls");
  for (const found of segments) {
    const left = Math.max(LEFT, x(found.chromosome.offset + found.start)), right = Math.min(LEFT + width, x(found.chromosome.offset + found.end));
    const thickness = found.call === NEUTRAL ? 2 : 4, length = Math.max(right - left, thickness);
    context.fillStyle = COLOURS[found.call];
    if (left <= right) context.fillRect((left + right - length) / 2, y(found.log2) - thickness / 2, length, thickness);
  }
}

function listFindings() {
  const findings = segments.filter(found => found.call !== NEUTRAL).sort((a, b) => b.importance - a.importance);
  byId("findings-note").textContent = findings.length === 0 ? "Every segment is neutral."
    : `${findings.length > MOST_ROWS ? `The first ${MOST_ROWS} of ` : ""}${findings.length}: deletions and amplifications first, then by size, length and confidence. Click one to zoom.`;
  byId("findings").replaceChildren(...findings.slice(0, MOST_ROWS).map(found => {
    const row = document.createElement("tr"), { chromosome } = found, margin = Math.max(2 * (found.end - found.start), 1000);
    const survives = found.survives >= sample.range[1] ? `× ${rounded(sample.range[1])} or more` : found.survives ? `× ${rounded(found.survives)}` : "–";
    const whole = number => number.toLocaleString("en");
    for (const text of [CALLS[found.call], chromosome.name, whole(found.start), whole(found.end), whole(found.probes), found.log2.toFixed(2), found.confidence.toFixed(2), survives, found.genes])
      row.insertCell().textContent = text;
    row.cells[0].style.color = COLOURS[found.call];
    row.tabIndex = 0;
    row.onclick = () => {
      zoom(chromosome, chromosome.offset + found.start - margin, chromosome.offset + found.end + margin);
      byId("plot").scrollIntoView({ block: "nearest" });
    };
    row.onkeydown = event => event.key === "Enter" && row.click();
    return row;
  }));
}

blocks.forEach((block, i) => byId("sample").add(new Option(block.dataset.sample, i)));
byId("sample-label").hidden = blocks.length === 1;
CALLS.forEach((call, i) => Object.assign(byId("legend").appendChild(document.createElement("span")), { textContent: `▬ ${call}` }).style.color = COLOURS[i]);
byId("legend").append("Click the plot to zoom to a chromosome, and again to go back.");
byId("sample").onchange = event => load(event.target.value);
byId("chromosome").onchange = event => zoom(sample.chromosomes[event.target.value]);
byId("weight").oninput = slide;
byId("reset").onclick = reset;
byId("plot").onclick = event => {
  const place = sample.genome * (event.offsetX - LEFT) / (byId("plot").clientWidth - LEFT - 4);
  zoom(byId("chromosome").value < 0 ? sample.chromosomes.find(chromosome => place < chromosome.right) : undefined);
};
addEventListener("resize", () => zoom(sample.chromosomes[byId("chromosome").value], ...view));
load(0);
