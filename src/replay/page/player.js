// The controls, and the clock that they set.

/** A list of more discoveries than this is slow to open, so it holds those near the present. */
const MOST_LISTED = 3000;
/** While playing, the panel changes this often, in milliseconds. */
const PANEL_PERIOD = 250;

const player = { view: wholeRun, chosen: -1, time: run.start, frame: null, panelDue: 0 };

function show(time) {
  const { view } = player;
  player.time = Math.min(Math.max(time, view.from), view.to);
  byId("time").value = player.time;
  byId("clock").textContent = view.clock(player.time);
  const panel = view.show(player.time);
  if (panel && (!player.frame || performance.now() > player.panelDue)) {
    byId("panel").replaceChildren(...panel);
    player.panelDue = performance.now() + PANEL_PERIOD;
  }
}

function pause() {
  cancelAnimationFrame(player.frame);
  player.frame = null;
  byId("play").textContent = "Play";
  show(player.time);
}

function play() {
  if (player.time >= player.view.to) show(player.view.from);
  let before = performance.now();
  const advance = () => {
    const now = performance.now();
    show(player.time + (now - before) * 1000 * byId("speed").value);
    before = now;
    if (player.time < player.view.to) player.frame = requestAnimationFrame(advance);
    else pause();
  };
  player.frame = requestAnimationFrame(advance);
  byId("play").textContent = "Pause";
}

const hasInversion = (flood) => (flood.hasInversion ??= !!inversionOf(flood, copiesOf(flood)));
const firstFloodFromNow = () => floods.filter((flood) => flood.start < player.time).length;

function listDiscoveries() {
  const near = player.chosen < 0 ? firstFloodFromNow() : player.chosen;
  const first = Math.max(0, Math.min(near - MOST_LISTED / 2, floods.length - MOST_LISTED));
  const listed = floods.slice(first, first + MOST_LISTED);
  const offer = listed.length < floods.length
    ? `one of the ${listed.length} floods near this time, of ${floods.length}`
    : `a discovery: ${counted(floods.length, "flood")}`;
  byId("discovery").replaceChildren(
    new Option(`The whole run; or pick ${offer}`, -1),
    ...listed.map((flood, i) => new Option(floodTitle(flood), first + i)),
  );
  byId("discovery").value = player.chosen;
}

/** Shows a flood at its end, or for -1 the whole run at the present time. */
function choose(index) {
  const view = index < 0 ? wholeRun : floodView(floods[index]);
  Object.assign(player, { view, chosen: index, time: index < 0 ? player.time : view.to });
  Object.assign(byId("time"), { min: view.from, max: view.to });
  byId("speed").value = view.speed;
  byId("legend").replaceChildren(...view.legend());
  byId("panel").replaceChildren(...(view.panel ?? []));
  listDiscoveries();
  pause();
}

function nextInversion() {
  const first = player.chosen < 0 ? firstFloodFromNow() : player.chosen + 1;
  const later = floods.findIndex((flood, index) => index >= first && hasInversion(flood));
  choose(later < 0 ? floods.findIndex(hasInversion) : later);
}

function nextDrop() {
  player.time = (drops[countUntil(drops, player.time)] ?? drops[0]).time;
  choose(-1);
}

document.title = byId("title").textContent = run.title;
byId("warnings").append(...warnings().map((text) => paragraph(text, "warning")));
byId("settings").append(table(["Setting", "Value"], run.settings));
byId("settings").hidden = !run.settings.length;
byId("discovery").hidden = byId("next-inversion").hidden = !floods.length;
byId("next-inversion").disabled = !floods.some(hasInversion);
byId("next-drop").disabled = !drops.length;

byId("play").onclick = () => (player.frame ? pause() : play());
byId("time").oninput = (event) => show(Number(event.target.value));
byId("time").onchange = listDiscoveries;
byId("discovery").onchange = (event) => choose(Number(event.target.value));
byId("next-inversion").onclick = nextInversion;
byId("next-drop").onclick = nextDrop;
addEventListener("resize", () => show(player.time));
choose(-1);
