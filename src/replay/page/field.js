// The field from above, and the view of the whole run: data and drops.

const COLORS = {
  ink: "#1b1b1b", grey: "#8a8a8a", pale: "#d6d6d6", blue: "#0072b2", sky: "#a9d8f3",
  orange: "#d55e00", yellow: "#e6b800", purple: "#b0479a", red: "#c00000",
};
const FLOW_COLORS = ["#0072b2", "#009e73", "#e69f00", "#b0479a", "#56b4e9", "#6b5b00", "#5544cc"];
const MOST_LABELS = 200;

/** The least and greatest x and y that any node reaches. */
function boundsOfRun() {
  const [low, high] = [[Infinity, Infinity], [-Infinity, -Infinity]];
  for (const node of nodes.values()) {
    const turns = node.turns.map((turn) => turn.time).filter((time) => time > run.start);
    for (const time of [run.start, ...turns, run.end]) {
      placeOf(node, time).forEach((value, axis) => {
        low[axis] = Math.min(low[axis], value);
        high[axis] = Math.max(high[axis], value);
      });
    }
  }
  return { low, high };
}

const field = {
  canvas: byId("field"),
  pen: byId("field").getContext("2d"),
  bounds: boundsOfRun(),

  /** Clears the canvas, and places every node as it is at `time`. */
  begin(time) {
    const { canvas, pen, bounds: { low, high } } = this;
    const [margin, width] = [28, canvas.clientWidth];
    const span = [0, 1].map((axis) => Math.max(high[axis] - low[axis], 1));
    const tallest = Math.max(300, innerHeight - 190);
    const scale = Math.min((width - 2 * margin) / span[0], (tallest - 2 * margin) / span[1]);
    const height = Math.max(160, span[1] * scale + 2 * margin);
    const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    Object.assign(pen, { lineCap: "round", lineJoin: "round", font: "11px system-ui, sans-serif" });
    this.time = time;
    this.radius = Math.max(2, Math.min(7, width / Math.sqrt(nodes.size) / 11));
    this.points = new Map();
    for (const node of nodes.values()) {
      const [x, y] = placeOf(node, time);
      this.points.set(node.id, [
        width / 2 + (x - (low[0] + high[0]) / 2) * scale,
        height / 2 - (y - (low[1] + high[1]) / 2) * scale,
      ]);
    }
    const metres = 10 ** Math.floor(Math.log10(width / 3 / scale));
    const rulerEnd = 8 + metres * scale;
    this.stroke([[8, height - 8], [rulerEnd, height - 8]], COLORS.grey, 1);
    this.text(`${metres} m`, [rulerEnd + 4, height - 4], COLORS.grey);
  },

  stroke(points, color, width) {
    Object.assign(this.pen, { strokeStyle: color, lineWidth: width }).beginPath();
    for (const point of points) this.pen.lineTo(...point);
    this.pen.stroke();
  },

  text(text, [x, y], color) {
    Object.assign(this.pen, { fillStyle: color }).fillText(text, x, y);
  },

  path(ids, color, width) {
    this.stroke(ids.map((id) => this.points.get(id)), color, width);
  },

  arrow(from, to, color) {
    const [[x0, y0], [x1, y1]] = [this.points.get(from), this.points.get(to)];
    const angle = Math.atan2(y1 - y0, x1 - x0);
    const behind = ([x, y], length, turn) =>
      [x - length * Math.cos(angle + turn), y - length * Math.sin(angle + turn)];
    // Each colour has its lane, so that flows which share a link do not hide each other.
    const lane = 2.5 * ((FLOW_COLORS.indexOf(color) + 2) % 5 - 2);
    const [tail, end] = [[x0, y0], [x1, y1]].map((point) => behind(point, lane, Math.PI / 2));
    const tip = behind(end, this.radius + 2, 0);
    this.stroke([tail, tip, behind(tip, 8, 0.4), tip, behind(tip, 8, -0.4)], color, 2);
  },

  circle(id, radius, fill, edge) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: 1.5 }).beginPath();
    pen.arc(...this.points.get(id), radius, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  },

  cross(id, color, size) {
    const [x, y] = this.points.get(id);
    for (const side of [size, -size]) this.stroke([[x - size, y - side], [x + size, y + side]], color, 2);
  },

  /** Draws each node with the fill and edge that `colorsOf` gives it. One that is off is faint. */
  nodes(colorsOf) {
    for (const node of nodes.values()) {
      const [x, y] = this.points.get(node.id);
      this.pen.globalAlpha = isOn(node, this.time) ? 1 : 0.2;
      this.circle(node.id, this.radius, ...colorsOf(node.id));
      if (nodes.size <= MOST_LABELS) this.text(node.name, [x + this.radius + 1, y - this.radius], "#444");
    }
    this.pen.globalAlpha = 1;
  },
};

const flowColors = new Map();

function colorOfFlow(ends) {
  const key = String(ends);
  if (!flowColors.has(key)) flowColors.set(key, FLOW_COLORS[flowColors.size % FLOW_COLORS.length]);
  return flowColors.get(key);
}

const dropsByReason = new Map();
for (const drop of drops) {
  if (!dropsByReason.has(drop.reason)) dropsByReason.set(drop.reason, []);
  dropsByReason.get(drop.reason).push(drop);
}

function dropsPanel(time) {
  const count = countUntil(drops, time);
  const latest = drops.slice(Math.max(0, count - 8), count).reverse();
  const totals = [...dropsByReason].map(([reason, all]) => [reason, countUntil(all, time), all.length]);
  const rows = latest.map((drop) =>
    [secondsText(drop.time), nameOf(drop.node), drop.reason, pathText(drop.ends)]);
  const scope = [...nodes.values()].every((node) => node.hasAgent)
    ? "These are the drops that IP and the routing protocol report. Those in ARP or a queue disc are missing."
    : "Under protocols other than LOADng and SACA, only the drops that IP reports are known. " +
      "Those in a MAC, in ARP or inside the protocol are missing.";
  return [
    heading("Drops"),
    drops.length ? table(["Reason", "So far", "In all"], totals) : paragraph("None was reported."),
    rows.length ? table(["Latest", "At node", "Reason", "Flow"], rows) : "",
    paragraph(scope, "note"),
  ];
}

/** A view has a span of time, a legend, and `show`, which may return new contents for the panel. */
const wholeRun = {
  from: run.start,
  to: run.end,
  speed: 1,
  clock: secondsText,
  legend: () => [
    keyed("→", COLORS.blue, "data crossed a link in the last second, coloured by flow"),
    keyed("✕", COLORS.red, "dropped"),
    run.switches.length ? keyed("●", COLORS.pale, "off") : "",
  ],

  show(time) {
    field.begin(time);
    const fade = (event) => (field.pen.globalAlpha = 1 - (0.85 * (time - event.time)) / SECOND);
    // Only the latest of equal events is drawn, so a busy run costs no more than a quiet one.
    const latest = (events, keyOf) =>
      new Map(between(events, time - SECOND, time).map((event) => [keyOf(event), event])).values();
    const flows = new Map();
    for (const hop of latest(hops, (hop) => `${hop.from} ${hop.to} ${hop.ends}`)) {
      fade(hop);
      field.arrow(hop.from, hop.to, colorOfFlow(hop.ends));
      const key = String(hop.ends);
      if (!flows.has(key)) flows.set(key, []);
      flows.get(key).push(hop);
    }
    field.nodes(() => [COLORS.grey, COLORS.grey]);
    for (const drop of latest(drops, (drop) => drop.node)) {
      const [x, y] = field.points.get(drop.node);
      const left = Math.min(x + 9, field.canvas.clientWidth - field.pen.measureText(drop.reason).width - 2);
      fade(drop);
      field.cross(drop.node, COLORS.red, 7);
      field.text(drop.reason, [left, y + 18], COLORS.red);
    }
    field.pen.globalAlpha = 1;

    // Links that join up are written as one path.
    const links = (crossed) =>
      crossed.map(({ from, to }, i) =>
        crossed[i - 1]?.to === from ? ` → ${nameOf(to)}` : `${i ? ", " : ""}${pathText([from, to])}`).join("");
    const rows = [...flows.values()].map((crossed) =>
      [keyed("●", colorOfFlow(crossed[0].ends), pathText(crossed[0].ends)), links(crossed)]);
    return [
      ...dropsPanel(time),
      heading("Data in the last second"),
      rows.length
        ? element("div", { className: "scroll" }, table(["Flow", "Links crossed"], rows))
        : paragraph("None crossed a link."),
    ];
  },
};
