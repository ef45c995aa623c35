// Users' text only ever goes into textContent. The one piece of HTML is drawn, and escaped, by the coordinator.
"use strict";

const PERIOD_MS = 700;
const byId = (id) => document.getElementById(id);
const selected = () => /^#([0-9a-f-]+)$/.exec(location.hash)?.[1];
const hasEnded = (job) => job.state !== "queued" && job.state !== "running";

/** The job whose last picture is on the page, and so needs no further look. */
let settled = null;
let wake = () => {};

class Refusal extends Error {
  constructor(status, error) {
    super(error.hint ? `${error.message} (${error.hint})` : error.message);
    this.status = status;
  }
}

/** The token travels in a header and never in a cookie, so no other site can have a browser send it. */
async function call(path, body) {
  const headers = { Authorization: `Bearer ${sessionStorage.getItem("token") ?? ""}`, "Content-Type": "application/json" };
  const response = await fetch(path, body ? { method: "POST", headers, body: JSON.stringify(body) } : { headers });
  if (!response.ok) throw new Refusal(response.status, (await response.json()).error);
  return response;
}

function size(bytes) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

/** Changing nothing keeps the user's selection, and a screen reader quiet. */
function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Updates a list in place, so that the keyboard's focus stays where it is. */
function fill(list, template, items, keyOf, update) {
  const wanted = new Set(items.map(keyOf));
  const known = new Map([...list.children].map((element) => [element.dataset.key, element]));
  known.forEach((element, key) => wanted.has(key) || element.remove());
  items.forEach((item, index) => {
    const element = known.get(keyOf(item)) ?? byId(template).content.firstElementChild.cloneNode(true);
    element.dataset.key = keyOf(item);
    if (list.children[index] !== element) list.insertBefore(element, list.children[index] ?? null);
    update((selector) => element.querySelector(selector), item);
  });
}

function showWorker(part, worker) {
  say(part(".name"), worker.name);
  say(part(".about"), `${worker.backend}, ${size(worker.memory_resident)} resident`);
  part(".memory").value = worker.memory_used / worker.memory_budget;
  say(part(".bytes"), `${size(worker.memory_used)} of ${size(worker.memory_budget)}`);
  part(".load").value = worker.load / worker.threads;
  say(part(".cores"), `${worker.load.toFixed(1)} of ${worker.threads} core${worker.threads === 1 ? "" : "s"}`);
}

function howFar(job) {
  const now = job.progress;
  if (hasEnded(job)) return job.started ? `${((new Date(job.ended) - new Date(job.started)) / 1000).toFixed(1)} s` : "never started";
  if (job.state === "queued") return "waiting";
  if (!now || now.phase === "planning") return "choosing the tree";
  return `${now.phase} ${now.done} of ${now.total}, bond ${now.max_bond}, `
    + `fidelity (kept weight) ${Number(now.fidelity.toPrecision(5))}, ${size(now.state_bytes)}`;
}

function showRow(part, job) {
  part("a").href = `#${job.id}`;
  part("a").ariaCurrent = job.id === selected() ? "true" : null;
  say(part(".state"), (part(".state").dataset.state = job.state));
  say(part(".name"), (part(".name").title = job.name));
  say(part(".how"), `${job.id}, ${howFar(job)}`);
}

function showError({ message = "", hint, place }) {
  say(byId("job-error"), (place ? `${place.file}:${place.line}:${place.column}: ` : "") + message + (hint ? `\nhint: ${hint}` : ""));
  say(byId("job-line"), place ? `${place.text}\n${" ".repeat(Math.max(0, place.column - place.text_column))}^` : "");
}

async function showJob(id) {
  byId("job").hidden = !id;
  if (!id || id === settled) return;
  let job, picture = "";
  try {
    job = await (await call(`v1/jobs/${id}`)).json();
    picture = await (await call(`page/${id}`)).text();
  } catch (error) {
    if (!(error instanceof Refusal) || error.status === 401) throw error;
    job = { name: "Job", state: "unknown", events: [], ...job, error: { message: error.message } };
  }
  if (id !== selected()) return;
  say(byId("job-title"), `${job.name} (${id})`);
  say(byId("job-state"), job.state === "unknown" ? "" : `${job.state}: ${howFar(job)}`);
  if (hasEnded(job) && document.activeElement === byId("cancel")) byId("job-title").focus();
  byId("cancel").hidden = hasEnded(job);
  byId("job-progress").hidden = job.state !== "running";
  byId("job-progress").value = job.progress?.total ? job.progress.done / job.progress.total : 0;
  const events = job.state === "done" ? [] : job.events;
  byId("events").replaceChildren(...events.map((text) => Object.assign(document.createElement("li"), { textContent: text })));
  showError(job.error ?? {});
  byId("picture").innerHTML = picture;
  settled = hasEnded(job) ? id : null;
}

async function refresh() {
  const { workers, jobs } = await (await call("v1/status")).json();
  const count = (state) => jobs.filter((job) => job.state === state).length;
  say(byId("pulse"), `${workers.length} worker${workers.length === 1 ? "" : "s"}, ${count("running")} running, ${count("queued")} queued`);
  byId("sign-in").hidden = true;
  byId("cluster").hidden = false;
  byId("no-workers").hidden = workers.length > 0;
  byId("no-jobs").hidden = jobs.length > 0;
  fill(byId("workers"), "worker", workers, (worker) => worker.name, showWorker);
  fill(byId("jobs"), "row", jobs.toReversed(), (job) => job.id, showRow);
  await showJob(selected() ?? null);
}

function askForToken() {
  say(byId("refused"), sessionStorage.getItem("token") ? "That is not this coordinator's token." : "");
  say(byId("pulse"), "");
  byId("cluster").hidden = true;
  byId("sign-in").hidden = false;
  byId("token").focus();
}

async function watch() {
  for (;;) {
    const woken = new Promise((resolve) => { wake = resolve; });
    let isLocked = false;
    try {
      if (!document.hidden) await refresh();
    } catch (error) {
      isLocked = error.status === 401;
      if (isLocked) askForToken();
      else say(byId("pulse"), "The coordinator does not answer. Trying again.");
    }
    await Promise.race(isLocked ? [woken] : [woken, new Promise((resolve) => setTimeout(resolve, PERIOD_MS))]);
  }
}

byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", byId("token").value.trim().replace(/[^ -~]/g, "?"));
  byId("token").value = "";
  wake();
});

byId("submit").addEventListener("submit", async (event) => {
  event.preventDefault();
  const number = (id) => (byId(id).value ? byId(id).valueAsNumber : null);
  const job = {
    source: { name: byId("name").value || "pasted.qasm", text: byId("source").value },
    observables: byId("observables").value.split("\n").filter((line) => line.trim()),
    shots: number("shots"),
    max_bond: number("max_bond"),
  };
  try {
    location.hash = (await (await call("v1/jobs", job)).json()).id;
    say(byId("problem"), "");
  } catch (error) {
    say(byId("problem"), error.message);
  }
});

byId("cancel").addEventListener("click", async () => {
  try {
    await call(`v1/jobs/${selected()}/cancel`, {});
  } catch (error) {
    say(byId("problem"), `The job was not cancelled: ${error.message}`);
  }
  wake();
});

addEventListener("hashchange", () => {
  settled = null;
  byId("job").hidden = !selected();
  byId("picture").replaceChildren();
  byId("job-title").focus();
  wake();
});

watch();
