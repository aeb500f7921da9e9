// The server renders everything. This script keeps the tab's form, sends it without leaving the page, and shows what has changed.
const byId = (id) => document.getElementById(id);
const parse = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");

// remembered holds the fields of all the screens of this tab, as pairs of a name and a value.
let remembered = JSON.parse(sessionStorage.form ?? "[]");
await restore();

const form = byId("form");
const liveParts = [...document.querySelectorAll("[data-live]")];
const rendered = new Map(liveParts.map((part) => [part, part.innerHTML]));
let queue = Promise.resolve();
let nextPoll, nextKeep, pressed;
// edits counts what the user has typed, so that the answer to an older state of the form never undoes newer typing.
let edits = 0;

function bodyOf(pairs) {
  const body = new FormData();
  for (const [name, value] of pairs) body.append(name, value);
  return body;
}

// restore shows the screen with this tab's own form. Until then, nothing can be typed into the one that every tab starts from.
async function restore() {
  if (remembered.length > 0) {
    const response = await fetch(location.href, { method: "POST", body: bodyOf(remembered) }).catch(() => null);
    if (!response?.ok) return (byId("gone").hidden = false);
    const page = await parse(response);
    document.documentElement.lang = page.documentElement.lang;
    document.title = page.title;
    document.body.replaceChildren(...page.body.childNodes);
  }
  document.querySelector("main").inert = false;
}

// allFields lays the fields of this screen over those of the others.
function allFields() {
  const own = [...new FormData(form)];
  const isOwn = (name) => own.some(([other]) => other === name) || (byId("request") && name.startsWith("set."));
  return [...remembered.filter(([name]) => !isOwn(name)), ...own];
}

// remember leaves out files and passwords, since a browser may write its storage to the disk. The server has those.
function remember() {
  const isSecret = (name, value) => name === "password" || /^\s*https?:\/\/[^/]*:[^/]*@/.test(value);
  keep(allFields().filter(([name, value]) => typeof value === "string" && !isSecret(name, value)));
}

function keep(pairs) {
  remembered = pairs;
  try {
    sessionStorage.form = JSON.stringify(pairs);
  } catch {
    // A pasted log may be larger than the storage.
    sessionStorage.form = JSON.stringify(pairs.filter(([name]) => name !== "pasted"));
  }
}

// Requests go one after another, so that an old answer never replaces a newer one. A form is read only when its turn has come.
function inTurn(step) {
  queue = queue.then(async () => {
    try {
      await step();
      byId("gone").hidden = true;
    } catch {
      byId("gone").hidden = false;
    }
    pollWhileRunning();
  });
  return queue;
}

async function fetchPage(link, options) {
  const response = await fetch(link, options);
  if (!response.ok) throw new Error(response.statusText);
  return parse(response);
}

// Logs and bundles are sent only by their own field, and not with every key that is pressed.
function send(action, control) {
  clearTimeout(nextKeep);
  return inTurn(async () => {
    const body = bodyOf(allFields());
    for (const field of document.querySelectorAll("[data-action]")) {
      if (field !== control) body.delete(field.name);
    }
    const editsSent = edits;
    const page = await fetchPage(action, { method: "POST", body });
    if (control && "reload" in control.dataset) return takeWhole(page);
    update(page, liveParts);
    if (byId("request") && edits === editsSent) takeRequest(page);
    remember();
    if (!control || !("leave" in control.dataset)) showAddress(Boolean(control));
  });
}

// takeWhole is for a button that changes the fields themselves. The page is loaded again after it.
function takeWhole(page) {
  const fresh = [...new FormData(page.getElementById("form"))].filter(([name, value]) => typeof value === "string" && name !== "password");
  keep([...remembered.filter(([name]) => !fresh.some(([other]) => other === name)), ...fresh]);
}

// showAddress gives the job that is shown an address of its own, and a new job a place in the tab's history.
function showAddress(isNew) {
  const job = document.querySelector("[data-job]")?.dataset.job;
  const address = new URL(location.href);
  address.searchParams.delete("lang");
  if (job) address.searchParams.set("job", job);
  if (address.href !== location.href) history[isNew && location.search ? "pushState" : "replaceState"](null, "", address);
}

function update(page, parts) {
  for (const part of parts) {
    const fresh = page.getElementById(part.id);
    if (!fresh || fresh.innerHTML === rendered.get(part)) continue;
    const hadFocus = part.contains(document.activeElement);
    rendered.set(part, fresh.innerHTML);
    part.replaceChildren(...fresh.childNodes);
    if (hadFocus) byId("result").focus();
    if (part.matches(".mend")) markField(part);
  }
}

// markField ties a problem to the field that mends it, and takes the user there.
function markField(problem) {
  const field = byId(problem.id.replace("mend-", "")) ?? form.querySelector(".boxes [type=checkbox]");
  field.ariaInvalid = problem.textContent ? "true" : null;
  field.setAttribute("aria-describedby", problem.id);
  if (!problem.textContent) return;
  if (field.closest("details")) field.closest("details").open = true;
  field.focus();
}

// takeRequest shows the request as the server now has it. The field in use is left alone, since it would lose its caret.
function takeRequest(page) {
  const isOtherService = byId("shown-service").value !== page.getElementById("shown-service").value;
  for (const id of ["request", "service", "shown-service"]) {
    if (byId(id).value !== page.getElementById(id).value) byId(id).value = page.getElementById(id).value;
  }
  const fresh = [...page.getElementById("fields").children];
  const used = isOtherService ? null : document.activeElement.closest("#fields > *");
  const at = fresh.findIndex((field) => field.dataset.field === used?.dataset.field);
  for (const field of [...byId("fields").children]) {
    if (field !== used || at < 0) field.remove();
  }
  byId("fields").prepend(...fresh.slice(0, Math.max(at, 0)));
  byId("fields").append(...fresh.slice(at + 1));
  numberLines();
}

function numberLines() {
  const lines = byId("request").value.split("\n");
  byId("numbers").textContent = lines.map((_, i) => i + 1).join("\n") + "\n\n\n";
  byId("numbers").scrollTop = byId("request").scrollTop;
}

// searchServices opens the list on the services that have every word. It returns the first, but never E208 for E20.
function searchServices() {
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const words = plain(byId("search").value).split(/\s+/).filter(Boolean);
  const options = [...byId("service").options];
  for (const option of options) option.hidden = !words.every((word) => plain(option.text).includes(word));
  byId("service").size = words.length > 0 ? 6 : 0;
  const found = options.filter((option) => !option.hidden);
  const isCode = /^[eg]\d+$/.test(words[0]);
  const meant = isCode ? found.find((option) => plain(option.value) === words[0]) : found[0];
  byId("not-found").hidden = words.length === 0 || Boolean(meant);
  return meant;
}

// A poll sends no form, so it takes only the job's own parts. The form follows once the job has ended.
function pollWhileRunning() {
  clearTimeout(nextPoll);
  if (!byId("running-job")) return;
  nextPoll = setTimeout(() => inTurn(async () => {
    const { job } = document.querySelector("[data-job]").dataset;
    const page = await fetchPage("?" + new URLSearchParams({ job, lang: document.documentElement.lang }));
    if (!page.getElementById("running-job")) return void send("?do=");
    update(page, liveParts.filter((part) => part.closest("#result") && part.id !== "answer"));
  }), 300);
}

async function act(control, action) {
  if (control === pressed) return;
  pressed = control;
  const isUpload = control.type === "file";
  const wasTyping = document.activeElement.tagName === "TEXTAREA";
  byId("sending").hidden = !isUpload;
  await send(action, control);
  if (control === pressed) pressed = null;
  byId("sending").hidden = true;
  if (isUpload) control.value = "";
  if ("leave" in control.dataset) {
    location.assign(action.replace(/do=\w+&/, ""));
  } else if ("reload" in control.dataset) {
    sessionStorage.hasResult = true;
    location.replace(location.pathname);
  } else if (document.querySelector(".mend:not(:empty)")) {
    markField(document.querySelector(".mend:not(:empty)"));
  } else if ((!wasTyping && control.id !== "sample") || byId("question")) {
    byId("result").focus();
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  act(event.submitter, event.submitter.getAttribute("formaction"));
});

form.addEventListener("input", ({ target }) => {
  if (target.id === "search") return searchServices();
  // The XML and the fields show one request, so the server has to know which of them is newer.
  if (target.closest("#fields, #xml")) byId("typed-in").value = target.closest("#fields, #xml").id;
  if (target.id === "request") {
    // The fields would show values that the XML no longer has.
    byId("fields").replaceChildren();
    numberLines();
  }
  edits++;
  remember();
  clearTimeout(nextKeep);
  if (!target.dataset.action) nextKeep = setTimeout(() => send("?do="), 250);
});

document.addEventListener("change", ({ target }) => {
  if (target.dataset.action && target.files.length > 0) act(target, target.dataset.action);
  if (target.id === "service" || target.name === "editor") send("?do=");
});

form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.ctrlKey) form.querySelector(".main").click();
  if (event.key !== "Enter" || event.target.id !== "search") return;
  event.preventDefault();
  const meant = searchServices();
  if (!meant) return;
  byId("service").value = meant.value;
  edits++;
  event.target.value = "";
  searchServices();
  send("?do=");
});

document.addEventListener("click", async (event) => {
  const { target } = event;
  if (event.detail > 1 && target.matches("button")) {
    // The second half of a double click.
    event.preventDefault();
  } else if (target.matches("nav a")) {
    event.preventDefault();
    await send("?do=");
    location.assign(target.href);
  } else if (target.dataset.print) {
    printReport(target.dataset.print);
  } else if (target.id === "print-comparison") {
    print();
  } else if (target.id === "compare") {
    const ticked = [...document.querySelectorAll(".compared:checked")].map((box) => ["compared", box.value]);
    location.assign("?" + new URLSearchParams([["compared", ""], ...ticked]));
  } else if (target.dataset.press) {
    act(target, target.dataset.press);
  } else if (target.matches("button[data-line]")) {
    byId("as-xml").checked = true;
    await send("?do=");
    selectLine(byId("request"), Number(target.dataset.line));
  }
});

// printReport prints the report that is shown, whose annex may be ticked, or else loads it out of sight.
function printReport(link) {
  const shown = document.querySelector("#report iframe");
  if (shown) return shown.contentWindow.print();
  byId("printed")?.remove();
  const frame = Object.assign(document.createElement("iframe"), { id: "printed", src: link });
  frame.addEventListener("load", () => frame.contentWindow.print());
  document.body.append(frame);
}

function selectLine(editor, number) {
  const lines = editor.value.split("\n").slice(0, number);
  const end = lines.join("\n").length;
  editor.focus();
  editor.setSelectionRange(end - lines.at(-1).length, end);
  editor.scrollTop = (number - 3) * parseFloat(getComputedStyle(editor).lineHeight);
}

function takeDrops(target) {
  target.addEventListener("dragover", (event) => event.preventDefault());
  target.addEventListener("drop", (event) => {
    const { files, items } = event.dataTransfer;
    if (files.length === 0) return;
    event.preventDefault();
    const hasFolder = [...items].some((item) => item.webkitGetAsEntry()?.isDirectory);
    byId("no-folders").hidden = !hasFolder;
    if (hasFolder) return;
    byId("files").files = files;
    act(byId("files"), byId("files").dataset.action);
  });
}

if (byId("files")) {
  takeDrops(document);
  // The report covers half of the page, and gets the drops that land on it. A load event can only be caught on its way down.
  document.addEventListener("load", ({ target }) => target.contentDocument && takeDrops(target.contentDocument), true);
}

if (byId("request")) {
  byId("request").addEventListener("scroll", numberLines);
  numberLines();
}

if (sessionStorage.hasResult) byId("result").focus();
delete sessionStorage.hasResult;
// An earlier entry of the history may hold an earlier form, or another job.
addEventListener("popstate", () => location.reload());
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
document.querySelectorAll(".mend").forEach(markField);
if (!document.querySelector("main").inert) remember();
showAddress(false);
pollWhileRunning();
