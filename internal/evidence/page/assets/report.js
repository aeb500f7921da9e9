const cases = [...document.querySelectorAll(".case")];
const field = (id) => document.getElementById(id);
const facets = ["outcome", "service", "kind"];

function filter() {
  const words = field("search").value.toLowerCase().split(/\s+/);
  let shown = 0;
  for (const item of cases) {
    item.searchText ??= item.textContent.toLowerCase();
    const matches =
      facets.every((facet) => ["", item.dataset[facet]].includes(field(facet).value)) &&
      words.every((word) => item.searchText.includes(word));
    item.classList.toggle("filtered", !matches);
    shown += matches;
  }
  field("shown").value = shown;
}

field("filters").addEventListener("input", filter);
for (const cell of document.querySelectorAll("#matrix td[data-kind]")) {
  cell.addEventListener("click", () => {
    field("service").value = cell.dataset.service;
    field("kind").value = cell.dataset.kind;
    filter();
    field("cases").scrollIntoView();
  });
}
function openLinkedCase() {
  const linked = field(decodeURIComponent(location.hash.slice(1)));
  if (!linked?.classList.contains("case")) return;
  linked.classList.remove("filtered");
  linked.open = true;
  linked.scrollIntoView();
}

addEventListener("hashchange", openLinkedCase);
openLinkedCase();
addEventListener("beforeprint", () => {
  for (const list of document.querySelectorAll(".members")) list.open = true;
});
