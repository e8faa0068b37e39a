// The recording, and the words and elements for it. Times are in microseconds.

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
const SECOND = 1e6;

const nodes = new Map(
  run.nodes.map(([id, name, movesAsAnnounced, hasAgent]) => [
    id,
    { id, name: name || String(id), movesAsAnnounced, hasAgent, turns: [], switches: [] },
  ]),
);
for (const [time, id, x, y, vx, vy] of [...run.firstTurns, ...run.turns]) {
  nodes.get(id).turns.push({ time, x, y, vx, vy });
}
for (const [time, id, isOn] of run.switches) nodes.get(id).switches.push({ time, isOn });
const hops = run.hops.map(([time, from, to, ...ends]) => ({ time, from, to, ends }));
const drops = run.drops.map(([time, node, reason, ...ends]) => ({ time, node, reason, ends }));

// Nodes with no position stand on a circle.
const unplaced = [...nodes.values()].filter((node) => !node.turns.length);
unplaced.forEach((node, i) => {
  const angle = (2 * Math.PI * i) / unplaced.length;
  node.turns.push({ time: 0, x: 100 * Math.cos(angle), y: 100 * Math.sin(angle), vx: 0, vy: 0 });
});

/** How many of `events`, which are in order, have happened by `time`. */
function countUntil(events, time) {
  let [low, high] = [0, events.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (events[middle].time <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

const between = (events, from, to) => events.slice(countUntil(events, from), countUntil(events, to));
const lastAt = (events, time) => events[countUntil(events, time) - 1];
const isOn = (node, time) => lastAt(node.switches, time)?.isOn ?? true;

function placeOf(node, time) {
  const turn = lastAt(node.turns, time) ?? node.turns[0];
  const seconds = Math.max(0, time - turn.time) / SECOND;
  return [turn.x + turn.vx * seconds, turn.y + turn.vy * seconds];
}

/** An end is a node's id, or an address that is no single node's. */
const nameOf = (end) => nodes.get(end)?.name ?? String(end);
const pathText = (path) => path.map(nameOf).join(" → ");
const secondsText = (time) => `${(time / SECOND).toFixed(3)} s`;
const millisText = (time) => `${(time / 1000).toFixed(1)} ms`;
const costText = (cost) => (cost === null ? "unknown" : String(Number(cost.toPrecision(5))));
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** All text reaches the page through `append` or `textContent`, so none is read as markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const heading = (text) => element("h2", {}, text);
const paragraph = (text, className = "") => element("p", { className }, text);

function table(headings, rows) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const made = element("table", {}, row("th", headings));
  for (const cells of rows) made.append(row("td", cells));
  return made;
}

function keyed(sign, color, text) {
  return element("span", {}, element("span", { className: "key", style: `color:${color}` }, sign), text);
}

/** What the page cannot show, or shows only roughly. */
function warnings() {
  const some = (list) =>
    list.slice(0, 5).map((node) => node.name).join(", ") + (list.length > 5 ? ", …" : "");
  const rough = [...nodes.values()].filter((node) => !node.movesAsAnnounced);
  const isCut = run.end < run.runEnd;
  return [
    (isCut || run.start > 0) &&
      `This page keeps ${secondsText(run.start)} to ${secondsText(run.end)} of a run of ` +
        `${secondsText(run.runEnd)}.` +
        (isCut
          ? ` The recording was full then: it holds at most ${run.maxBytes / 1e6} MB. ` +
            "For a later window, use --replay-from or ReplayHelper's SetStart."
          : ""),
    unplaced.length && `These nodes have no position, and are drawn on a circle: ${some(unplaced)}.`,
    rough.length &&
      "These nodes may turn without announcing it, so they may not be where they are drawn: " +
        `${some(rough)}.`,
    run.unplacedHops &&
      `Left out: ${counted(run.unplacedHops, "hop")} of data, whose sender is not among these ` +
        "nodes, or shares its link address with another.",
  ].filter(Boolean);
}
