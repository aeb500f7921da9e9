// The server renders everything. This script only sends the form without leaving the page, and fetches what has changed.
const byId = (id) => document.getElementById(id);
const form = byId("form");
const liveParts = [...document.querySelectorAll("[data-live]")];
const rendered = new Map(liveParts.map((part) => [part, part.innerHTML]));
let queue = Promise.resolve();
let nextPoll, nextKeep;
// edits counts what the user has typed, so that the answer to an older state of the form never undoes newer typing.
let edits = 0;

// Requests go one after another, so that an old answer never replaces a newer one. A form is read only when its turn has come.
function load(link, bodyOf) {
  queue = queue.then(async () => {
    try {
      const address = new URL(link, location.href);
      address.searchParams.set("tab", form.dataset.tab);
      const editsSent = edits;
      const response = await fetch(address, bodyOf && { method: "POST", body: bodyOf() });
      if (!response.ok) throw new Error(response.statusText);
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      update(page);
      if (bodyOf && byId("request") && edits === editsSent) takeRequest(page);
      byId("gone").hidden = true;
    } catch {
      byId("gone").hidden = false;
    }
    pollWhileRunning();
  });
  return queue;
}

function update(page) {
  for (const part of liveParts) {
    const fresh = page.getElementById(part.id);
    if (fresh.innerHTML === rendered.get(part)) continue;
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

// searchServices opens the list on the services that have every word, and returns the first of them.
function searchServices() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const options = [...byId("service").options];
  for (const option of options) option.hidden = !words.every((word) => option.text.toLowerCase().includes(word));
  byId("service").size = words.length > 0 ? 6 : 0;
  const found = options.filter((option) => !option.hidden);
  return found.find((option) => option.value.toLowerCase() === words[0]) ?? found[0];
}

function pollWhileRunning() {
  clearTimeout(nextPoll);
  if (byId("running-job")) nextPoll = setTimeout(() => load(location.pathname), 300);
}

// Logs and bundles are sent only by their own field, and not with every key that is pressed.
function send(action, upload) {
  clearTimeout(nextKeep);
  return load(action, () => {
    const body = new FormData(form);
    for (const field of document.querySelectorAll("[data-action]")) {
      if (field !== upload) body.delete(field.name);
    }
    return body;
  });
}

async function act(control, action) {
  const isUpload = control.type === "file";
  const wasTyping = document.activeElement.tagName === "TEXTAREA";
  byId("sending").hidden = !isUpload;
  await send(action, control);
  byId("sending").hidden = true;
  if (isUpload) control.value = "";
  if ("reload" in control.dataset) {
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
  if (target.id === "request") numberLines();
  edits++;
  clearTimeout(nextKeep);
  if (!target.dataset.action) nextKeep = setTimeout(() => send("?do="), 250);
});

document.addEventListener("change", ({ target }) => {
  if (target.dataset.action && target.files.length > 0) act(target, target.dataset.action);
  if (target.id === "service") send("?do=");
});

form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.ctrlKey) form.querySelector(".main").click();
  if (event.key !== "Enter" || event.target.id !== "search") return;
  byId("service").value = searchServices()?.value ?? byId("service").value;
  event.target.value = "";
  searchServices();
});

document.addEventListener("click", async (event) => {
  const { target } = event;
  if (target.matches("nav a")) {
    event.preventDefault();
    await send("?do=");
    location.assign(target.href);
  } else if (target.id === "print") {
    document.querySelector("iframe").contentWindow.print();
  } else if (target.dataset.press) {
    act(target, target.dataset.press);
  } else if (target.matches("button[data-line]")) {
    if (!byId("as-xml").checked) {
      await send("?do=");
      byId("as-xml").checked = true;
    }
    selectLine(byId("request"), Number(target.dataset.line));
  }
});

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
document.querySelectorAll(".mend").forEach(markField);
pollWhileRunning();
