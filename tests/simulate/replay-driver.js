// Works a replay's controls as a reader would, and leaves what it saw in the page.

(async () => {
  const find = (selector) => document.querySelector(selector);
  const set = (selector, value, event) => {
    find(selector).value = value;
    find(selector).dispatchEvent(new Event(event));
  };
  const sleep = (millis) => new Promise((wake) => setTimeout(wake, millis));
  const seen = { errors: [] };
  addEventListener("error", (event) => seen.errors.push(event.message));
  // A headless browser paints no frames while its clock is virtual.
  window.requestAnimationFrame = (call) => setTimeout(call, 50);
  window.cancelAnimationFrame = (frame) => clearTimeout(frame);

  const empty = find("#field").toDataURL();
  set("#time", 1.9e6, "input");
  seen.data = find("#panel").innerText;
  seen.isDrawn = find("#field").toDataURL() !== empty;

  find("#play").click();
  await sleep(500);
  find("#play").click();
  seen.played = parseFloat(find("#clock").textContent);
  await sleep(500);
  seen.paused = parseFloat(find("#clock").textContent);

  find("#next-drop").click();
  seen.drop = find("#panel").innerText;
  find("#next-inversion").click();
  seen.inversion = find("#panel").innerText;
  set("#discovery", 1, "change");
  seen.failure = find("#panel").innerText;
  seen.settings = find("#settings").textContent;
  seen.warnings = find("#warnings").innerText;
  seen.markup = document.querySelectorAll("b").length;
  seen.requests = performance.getEntriesByType("resource").length;

  const report = Object.assign(document.createElement("script"), { id: "seen", type: "text/plain" });
  report.textContent = JSON.stringify(seen);
  document.body.append(report);
})();
