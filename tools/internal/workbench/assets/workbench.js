// The server renders everything. This script only sends the form without leaving the page, and fetches what has changed.
const byId = (id) => document.getElementById(id);
const form = byId("form");
const liveParts = [...document.querySelectorAll("[data-live]")];
const rendered = new Map(liveParts.map((part) => [part, part.innerHTML]));
const insertSample = "?do=sample";
let queue = Promise.resolve();
let nextPoll, nextKeep;

// Requests go one after another, so that an old answer never replaces a newer one.
function load(link, options) {
  queue = queue.then(async () => {
    try {
      const response = await fetch(link, options);
      if (!response.ok) throw new Error(response.statusText);
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      update(page);
      if (link === insertSample) takeRequest(page);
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
  }
}

function takeRequest(page) {
  const fresh = page.getElementById("request");
  byId("request").value = fresh.value;
  byId("request").toggleAttribute("data-sample", "sample" in fresh.dataset);
}

function pollWhileRunning() {
  clearTimeout(nextPoll);
  if (byId("running-job")) nextPoll = setTimeout(() => load(location.pathname), 300);
}

// Logs and bundles are sent only by their own field, and not with every key that is pressed.
function send(action, upload) {
  clearTimeout(nextKeep);
  const body = new FormData(form);
  for (const field of document.querySelectorAll("[data-action]")) {
    if (field !== upload) body.delete(field.name);
  }
  return load(action, { method: "POST", body });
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
  } else if (action === insertSample) {
    byId("request").focus();
  } else if (!wasTyping || byId("question")) {
    byId("result").focus();
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  act(event.submitter, event.submitter.getAttribute("formaction"));
});

form.addEventListener("input", ({ target }) => {
  clearTimeout(nextKeep);
  delete target.dataset.sample;
  if (!target.dataset.action) nextKeep = setTimeout(() => send("?do="), 250);
});

document.addEventListener("change", ({ target }) => {
  if (target.dataset.action && target.files.length > 0) act(target, target.dataset.action);
  // A request that the user has edited is replaced only by the button.
  if (target.id === "service" && "sample" in byId("request").dataset) send(insertSample);
});

form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.ctrlKey) form.querySelector(".main").click();
});

document.addEventListener("click", async (event) => {
  const { target } = event;
  if (target.matches("nav a")) {
    event.preventDefault();
    await send("?do=");
    location.assign(target.href);
  } else if (target.id === "print") {
    document.querySelector("iframe").contentWindow.print();
  } else if (target.matches("button[data-line]")) {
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

if (sessionStorage.hasResult) byId("result").focus();
delete sessionStorage.hasResult;
pollWhileRunning();
