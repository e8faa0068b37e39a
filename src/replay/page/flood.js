// The view of one flood. Its times count from when its source sent the request.

const FATES = ["heard", "waiting", "sent", "replaced", "suppressed", "filtered"];
const FIELDS_OF_COPY = 6;

const floods = run.floods.sort((a, b) => a.start - b.start);
const sourceOf = (flood) => flood.copies[0];
const isTree = (flood) => flood.to === sourceOf(flood);
const isCheaper = (cost, other) => cost < other * (1 - 1e-5);
const isSent = (copy) => copy.fate === "sent";
const isSilent = (copy) => copy.fate === "suppressed" || copy.fate === "filtered";

/** The source's request, and then each node's first copy and each better one, as they arrived. */
function copiesOf(flood) {
  const copies = [];
  for (let i = 0; i < flood.copies.length; i += FIELDS_OF_COPY) {
    const [node, parent, heard, cost, wait, fate] = flood.copies.slice(i, i + FIELDS_OF_COPY);
    copies.push({
      node, heard, cost, wait,
      done: heard + wait,
      fate: FATES[fate],
      parent: copies[Math.abs(parent) - 1],
      isInDoubt: parent < 0,
    });
  }
  return copies;
}

const chainOf = (copy) => (copy ? [...chainOf(copy.parent), copy] : []);
const cheapest = (copies) => copies.reduce((a, b) => (isCheaper(b.cost, a.cost) ? b : a));

/** A cheaper copy that came too late: to the destination, or else to a relay of the best route. */
function inversionOf(flood, copies) {
  const relays = flood.best?.[1].slice(1, -1) ?? [];
  for (const node of isTree(flood) ? [] : [flood.to, ...relays]) {
    const own = copies.filter((copy) => copy.node === node);
    const early = node === flood.to ? own[0] : own.find(isSent);
    const late = early && cheapest(own);
    if (early && isCheaper(late.cost, early.cost)) return { node, early, late };
  }
  return null;
}

function floodTitle(flood) {
  const source = nameOf(sourceOf(flood));
  const what = isTree(flood) ? `${source} builds its tree` : `${source} seeks ${nameOf(flood.to)}`;
  return `${secondsText(flood.start)}: ${what}`;
}

function inversionText(flood, { node, early, late }) {
  const cheaper = `one of cost ${costText(late.cost)} came at ${millisText(late.heard)}`;
  if (node === flood.to) {
    return `Delay inversion: a copy of cost ${costText(early.cost)} reached node ${nameOf(node)} first, ` +
      `at ${millisText(early.heard)}, and ${cheaper}.`;
  }
  return `Delay inversion on the best route: node ${nameOf(node)} sent a copy of cost ` +
    `${costText(early.cost)} at ${millisText(early.done)}, and ${cheaper}. ` +
    `It ${isSent(late) ? "sent that too" : "did not send that on"}.`;
}

/** Cost against time along the way of each of these copies. A wait is a thick bar. */
function raceChart(racers) {
  const shape = (tag, attributes, text = "") => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(text);
    return made;
  };
  const [left, right, top, bottom] = [48, 400, 26, 140];
  const [latest, dearest] = ["heard", "cost"].map((key) => Math.max(...racers.map(([copy]) => copy[key])));
  const x = (time) => left + ((right - left) * time) / (latest || 1);
  const y = (cost) => bottom - ((bottom - top) * cost) / (dearest || 1);
  const line = (points, stroke, width) =>
    shape("polyline", { points: points.join(" "), fill: "none", stroke, "stroke-width": width });
  const label = (text, x, y, anchor, fill = "#555") => shape("text", { x, y, fill, "text-anchor": anchor }, text);
  const chart = shape("svg", { viewBox: "0 0 440 180", role: "img", "aria-label": "Cost against time" });
  chart.append(
    line([[left, top], [left, bottom], [right, bottom]], COLORS.pale, 1),
    label("cost", left - 6, top - 14, "end"),
    label("0", left - 6, bottom + 12, "end"),
    label("time; a thick bar is a relay's wait", (left + right) / 2, bottom + 32, "middle"),
  );
  racers.forEach(([last, color], row) => {
    const steps = chainOf(last).map((copy) =>
      ({ copy, from: [x(copy.heard), y(copy.cost)], to: [x(copy === last ? copy.heard : copy.done), y(copy.cost)] }));
    chart.append(line(steps.flatMap((step) => [step.from, step.to]), color, 1.2));
    for (const { copy, from, to } of steps.slice(1)) {
      chart.append(
        copy === last ? shape("circle", { cx: to[0], cy: to[1], r: 5, fill: color }) : line([from, to], color, 5),
        label(nameOf(copy.node), (from[0] + to[0]) / 2, to[1] - 7, "middle", color),
      );
    }
    // The first copy's time stands to the left of its tick, clear of the later one's.
    const [endX, endY] = steps.at(-1).to;
    const isNearEnd = endX > right - 60 && row < racers.length - 1;
    chart.append(
      line([[endX, bottom - 3], [endX, bottom + 3]], color, 1.5),
      label(millisText(last.heard), isNearEnd ? Math.min(endX, right - 32) : endX, bottom + 16, isNearEnd ? "end" : "middle", color),
      label(costText(last.cost), left - 6, row ? Math.max(endY + 4, top + 16) : endY + 4, "end", color),
    );
  });
  return chart;
}

/** The first and the last route that the source got, and the best one. */
function routesOf(flood) {
  const route = (name, color, width, [cost, path, time]) => ({ name, color, width, cost, path, time });
  const [first, ...later] = flood.routes;
  return [
    first && route(later.length ? "Found first" : "Found", COLORS.orange, 4.5, first),
    later.length && route("Found last", COLORS.blue, 2.2, later.at(-1)),
    flood.best && !isTree(flood) && route("Best", COLORS.sky, 13, flood.best),
  ].filter(Boolean);
}

function routesPanel(flood, routes, arrivals) {
  const rows = routes.map(({ name, color, cost, path, time }) => [
    keyed("━", color, name),
    costText(cost),
    time === undefined ? "" : millisText(time),
    pathText(path) + (path.at(-1) === flood.to ? "" : " → …"),
  ]);
  const basis = run.basis
    ? `The best route is the cheapest over ${run.basis}.`
    : "The best route is the cheapest over the links that this flood was heard on, at the costs " +
      "that its copies carried. Links from silent nodes and those that lost the request are " +
      "unknown, so a better route may exist.";
  const [found, best] = [flood.routes.at(-1)?.[0], flood.best?.[0]];
  const isPriced = typeof found === "number" && flood.best;
  const remarks = [
    !arrivals.length && (nodes.has(flood.to)
      ? `The request did not reach node ${nameOf(flood.to)}.`
      : `No single node here has the address ${flood.to}.`),
    !flood.routes.length && "The source got no route from this flood.",
    flood.routes.length && nodes.has(flood.to) && !(arrivals[0]?.heard <= flood.routes[0][2]) &&
      "The first route did not come from the destination's answer to this flood.",
    isPriced && isCheaper(best, found) && `The route found costs ${(found / best).toFixed(2)} times the best.`,
    isPriced && !isCheaper(best, found) && !isCheaper(found, best) && "The route found is as cheap as the best.",
    isPriced && isCheaper(found, best) && "The route found uses a link that was out of range when the flood began.",
    isPriced && arrivals.length && flood.routes[0][0] !== null && isCheaper(flood.routes[0][0], arrivals[0].cost) &&
      "The first route costs less than the first copy, as each relay passes a reply along its best way back.",
    !flood.best && nodes.has(flood.to) && "No best route is known.",
  ].filter(Boolean);
  return [
    rows.length ? table(["Route", "Cost", "At", "Nodes"], rows) : "",
    paragraph(remarks.join(" ")),
    paragraph(`${basis} A found route is what the routing tables held then, priced in the same way.`, "note"),
  ];
}

function copiesPanel(flood, copies, byNode) {
  const relays = [...byNode].filter(([node]) => node !== sourceOf(flood) && node !== flood.to);
  const having = (test) => relays.filter(([, own]) => test(own.filter(isSent).length, own)).length;
  const outcome = (copy) => {
    if (copy.fate === "heard") return copy.node === flood.to ? "arrived" : "not relayed";
    if (copy.fate === "waiting") return "still waiting";
    if (isSilent(copy)) return `silent: ${copy.fate}`;
    const again = isSent(copy) && byNode.get(copy.node).find(isSent) !== copy ? " again" : "";
    return `${copy.fate}${again} at ${millisText(copy.done)}`;
  };
  const rows = copies.slice(1).map((copy) => [
    nameOf(copy.node),
    copy.parent ? nameOf(copy.parent.node) : "unknown",
    costText(copy.cost),
    millisText(copy.heard),
    copy.fate === "heard" ? "" : millisText(copy.wait),
    outcome(copy),
  ]);
  return [
    heading("Each node's first copy, and each better one"),
    paragraph(
      `Relays reached: ${relays.length}. Sent once: ${having((sent) => sent === 1)}. ` +
        `More often: ${having((sent) => sent > 1)}. Never: ${having((sent) => !sent)}.`,
    ),
    element("div", { className: "scroll copies" }, table(["Node", "From", "Cost", "Heard", "Waited", "Then"], rows)),
    paragraph("A copy counts as sent when it goes to the MAC, where it may wait longer or be lost.", "note"),
  ];
}

const STATES = {
  "not reached": ["#fff", COLORS.pale, "○"],
  waiting: [COLORS.yellow, COLORS.yellow, "●"],
  sent: [COLORS.grey, COLORS.grey, "●"],
  "sent twice or more": [COLORS.purple, COLORS.purple, "●"],
  "heard, not sent": ["#fff", COLORS.ink, "○"],
};

function stateOf(own, time) {
  const heard = own.filter((copy) => copy.heard <= time);
  const sent = heard.filter((copy) => isSent(copy) && copy.done <= time).length;
  if (heard.some((copy) => copy.fate === "waiting" || copy.done > time)) return "waiting";
  if (sent) return sent > 1 ? "sent twice or more" : "sent";
  return heard.length ? "heard, not sent" : "not reached";
}

function floodView(flood) {
  const copies = copiesOf(flood);
  const byNode = new Map(copies.map((copy) => [copy.node, []]));
  for (const copy of copies) byNode.get(copy.node).push(copy);
  const arrivals = byNode.get(flood.to) ?? [];
  const routes = routesOf(flood);
  const inversion = inversionOf(flood, copies);
  const times = [...copies.map((copy) => copy.done), ...flood.routes.map((route) => route[2])];
  // A little more, so that rounding cannot hide the last step.
  const length = times.reduce((a, b) => Math.max(a, b)) + 100;

  const panel = [heading(floodTitle(flood))];
  if (flood.start + length + SECOND > run.end) {
    const left = millisText(run.end - flood.start);
    panel.push(paragraph(`The recording ends ${left} into this flood, which may be unfinished.`, "warning"));
  }
  if (!isTree(flood)) {
    const racers = inversion
      ? [[inversion.early, COLORS.orange], [inversion.late, COLORS.blue]]
      : arrivals.slice(0, 1).map((copy) => [copy, COLORS.orange]);
    if (inversion) panel.push(paragraph(inversionText(flood, inversion), "inversion"));
    else if (arrivals.length) panel.push(paragraph(`The first copy to reach node ${nameOf(flood.to)} was the cheapest that did.`));
    if (racers.length) panel.push(raceChart(racers));
    if (racers.some(([last]) => chainOf(last).some((copy) => copy.isInDoubt))) {
      panel.push(paragraph("A relay here had sent two copies of equal length. The chart assumes the later one.", "note"));
    }
    panel.push(...routesPanel(flood, routes, arrivals));
  }
  panel.push(...copiesPanel(flood, copies, byNode));

  return {
    from: flood.start,
    to: Math.min(flood.start + length, run.end),
    speed: length < SECOND / 10 ? 0.01 : length < 2 * SECOND ? 0.1 : 1,
    panel,
    clock: (time) => `+${millisText(time - flood.start)}`,
    legend: () => [
      ...Object.entries(STATES).map(([state, [, edge, sign]]) => keyed(sign, edge, state)),
      keyed("◎", COLORS.ink, "source and destination"),
      keyed("─", COLORS.grey, "brought a copy that was sent on"),
      ...routes.map((route) => keyed("━", route.color, route.name.toLowerCase())),
    ],

    show(now) {
      const time = now - flood.start;
      field.begin(now);
      for (const copy of copies) {
        if (copy.parent && isSent(copy) && copy.heard <= time) field.path([copy.parent.node, copy.node], COLORS.pale, 1);
      }
      for (const route of [...routes].sort((a, b) => b.width - a.width)) {
        if (!(route.time > time)) field.path(route.path, route.color, route.width);
      }
      for (const end of [sourceOf(flood), flood.to].filter((end) => nodes.has(end))) {
        field.circle(end, field.radius + 4, "#fff", COLORS.ink);
      }
      field.nodes((id) => STATES[stateOf(byNode.get(id) ?? [], time)]);
    },
  };
}
