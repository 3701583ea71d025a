// The slider of a report. It draws the frames of result/viewer.c, and reads off values under the pointer.
"use strict";
const view = JSON.parse(document.getElementById("frames").textContent);
const slider = document.getElementById("slider");
const isMap = view.up !== "";
const margin = {left: 56, right: isMap ? 70 : 12, top: 8, bottom: 38};
const viridis = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
let place = null; // of the pointer: [column, row]

const markup = label => label.replace(/@/g, "").replace(/_\{(.*?)\}/g, "<sub>$1</sub>").replace(/\^\{(.*?)\}/g, "<sup>$1</sup>");
const plain = label => label.replace(/_\{(\d)\}/g, (_, digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]);
const shown = value => value !== 0 && Math.abs(value) < 1e-3 ? Number(value.toPrecision(4)).toExponential() : String(Number(value.toPrecision(4)));
const at = (span, index, count) => span[0] + (span[1] - span[0]) * (index + 0.5) / count;

function ticks(low, high) {
  const rough = (high - low) / 5, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough), values = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) values.push(i * step);
  return values;
}

// One scale serves all frames, so that growth can be seen.
function makePanel(field) {
  const scaled = value => field.log ? Math.log10(value) : value;
  let low = Infinity, high = -Infinity;
  for (const value of field.frames.flat()) {
    if (value === null || !Number.isFinite(scaled(value))) continue;
    low = Math.min(low, scaled(value));
    high = Math.max(high, scaled(value));
  }
  if (!(high > low)) [low, high] = [Number.isFinite(low) ? low : 0, (Number.isFinite(low) ? low : 0) + 1];
  const pixel = Math.min(185 / view.columns, 370 / view.rows);
  const [width, height] = isMap ? [pixel * view.columns, pixel * view.rows] : [410, 190];
  const box = document.createElement("div"), canvas = document.createElement("canvas");
  box.innerHTML = markup(field.label);
  box.append(canvas);
  document.getElementById("panels").append(box);
  const size = [width + margin.left + margin.right, height + margin.top + margin.bottom];
  [canvas.width, canvas.height] = size.map(length => Math.round(length * devicePixelRatio));
  [canvas.style.width, canvas.style.height] = size.map(length => `${length}px`);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.translate(margin.left, margin.top);
  pen.font = "12px system-ui, sans-serif";
  canvas.addEventListener("pointermove", event => {
    const edge = canvas.getBoundingClientRect();
    const x = (event.clientX - edge.left - margin.left) / width, y = 1 - (event.clientY - edge.top - margin.top) / height;
    place = x >= 0 && x < 1 && y >= 0 && y < 1 ? [Math.floor(x * view.columns), Math.floor(y * view.rows)] : null;
    draw();
  });
  return {field, pen, width, height, low, high, share: value => (scaled(value) - low) / (high - low)};
}

function colour(share) {
  const position = Math.min(0.9999, Math.max(0, share)) * (viridis.length - 1), first = Math.floor(position);
  return viridis[first].map((part, i) => part + (position - first) * (viridis[first + 1][i] - part));
}

function paintMap({pen, width, height, share}, values) {
  const image = new OffscreenCanvas(view.columns, view.rows), pixels = new ImageData(view.columns, view.rows);
  values.forEach((value, i) => {
    const row = view.rows - 1 - Math.floor(i / view.columns);
    if (value !== null) pixels.data.set([...colour(share(value)), 255], 4 * (row * view.columns + i % view.columns));
  });
  image.getContext("2d").putImageData(pixels, 0, 0);
  pen.drawImage(image, 0, 0, width, height);
  for (let y = 0; y < height; y++) {
    pen.fillStyle = `rgb(${colour(1 - y / height).map(Math.round)})`;
    pen.fillRect(width + 6, y, 10, 1.5);
  }
}

function paintProfile({pen, width, height, share}, values) {
  pen.strokeStyle = "#0072b2";
  pen.lineWidth = 2;
  pen.beginPath();
  values.forEach((value, i) => value !== null && pen.lineTo(width * (i + 0.5) / view.columns, height * (1 - share(value))));
  pen.stroke();
}

function paintAxes({field, pen, width, height, low, high}) {
  const write = (text, x, y, align) => { pen.textAlign = align; pen.fillText(text, x, y); };
  const upward = (value, from, to) => height * (1 - (value - from) / (to - from)) + 4;
  pen.fillStyle = pen.strokeStyle = "#1b1b1b";
  pen.lineWidth = 1;
  pen.strokeRect(0, 0, width, height);
  for (const x of ticks(...view.x)) write(shown(x), width * (x - view.x[0]) / (view.x[1] - view.x[0]), height + 15, "center");
  write(plain(view.across), width / 2, height + 32, "center");
  const decades = ticks(low, high).filter(Number.isInteger);
  for (const value of field.log && decades.length > 1 ? decades : ticks(low, high))
    write(shown(field.log ? Number((10 ** value).toPrecision(2)) : value), isMap ? width + 20 : -5, upward(value, low, high), isMap ? "left" : "right");
  if (!isMap) return;
  for (const y of ticks(...view.y)) write(shown(y), -5, upward(y, ...view.y), "right");
  pen.save();
  pen.rotate(-Math.PI / 2);
  write(plain(view.up), -height / 2, -38, "center");
  pen.restore();
}

function readOff(frame) {
  if (!place) return "Point at a panel to read its values.";
  const parts = [`${markup(view.across)}: ${shown(at(view.x, place[0], view.columns))}`];
  if (isMap) parts.push(`${markup(view.up)}: ${shown(at(view.y, place[1], view.rows))}`);
  for (const field of view.fields) {
    const value = field.frames[frame][place[1] * view.columns + place[0]];
    if (value !== null) parts.push(`${markup(field.label)}: <b>${shown(value)}</b>`);
  }
  return parts.join("; ");
}

function draw() {
  const frame = Number(slider.value);
  document.getElementById("clock").innerHTML = `${markup(view.clock)}: <b>${shown(view.times[frame])}</b>`;
  document.getElementById("pointer").innerHTML = readOff(frame);
  for (const panel of panels) {
    const {pen, width, height} = panel;
    pen.clearRect(-margin.left, -margin.top, width + margin.left + margin.right, height + margin.top + margin.bottom);
    (isMap ? paintMap : paintProfile)(panel, panel.field.frames[frame]);
    paintAxes(panel);
    if (!place) continue;
    pen.fillStyle = "#d55e00";
    pen.fillRect(width * (place[0] + 0.5) / view.columns, 0, 1, height);
    if (isMap) pen.fillRect(0, height * (1 - (place[1] + 0.5) / view.rows), width, 1);
  }
}

const panels = view.fields.map(makePanel);
slider.max = view.times.length - 1;
slider.value = slider.max;
slider.addEventListener("input", draw);
draw();
