// Searching, filtering and sorting the rows of the Gantt chart.

const gantt = document.getElementById("gantt");
const members = document.getElementById("members");
const search = document.getElementById("search");
const filter = document.getElementById("filter");
const crewOrder = [...members.rows];

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Built at the first search, so that a large month opens quickly.
let searchIndex;

function indexRow(row) {
  const { member = "", base = "", words = "" } = row.dataset;
  const pairings = [...row.querySelectorAll(".pairing, .open")].map((bar) => ({ bar, id: folded(bar.textContent) }));
  return { row, id: folded(member), text: folded(`${member} ${words} ${base}`), pairings };
}

// With `whole`, the query is a whole id, so that T1 does not also find T10.
function showMatches({ whole = false } = {}) {
  searchIndex ??= [...gantt.querySelectorAll("tbody tr")].map(indexRow);
  const query = folded(search.value.trim());
  const matches = (text) => (whole ? text === query : text.includes(query));
  for (const { row, id, text, pairings } of searchIndex) {
    let found = matches(whole ? id : text);
    for (const pairing of pairings) {
      const match = query !== "" && matches(pairing.id);
      pairing.bar.classList.toggle("match", match);
      found ||= match;
    }
    row.hidden = !found || (filter.value !== "" && !row.matches(filter.value));
  }
  const shown = crewOrder.filter((row) => !row.hidden).length;
  const narrowed = query !== "" || filter.value !== "";
  document.getElementById("shown").value = narrowed ? `${shown} of ${crewOrder.length} members` : "";
  gantt.dispatchEvent(new Event("rowschange"));
}

// Each press moves on: ascending, descending, then the order of the crew table.
function sortBy(heading) {
  const direction = { ascending: "descending", descending: null, none: "ascending" }[heading.getAttribute("aria-sort") ?? "none"];
  gantt.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  const key = heading.dataset.sort;
  const keyed = crewOrder.map((row) => ({ row, value: row.dataset[key] }));
  if (direction) {
    heading.setAttribute("aria-sort", direction);
    const isText = key === "member" || key === "base";
    const compare = isText ? new Intl.Collator(undefined, { numeric: true }).compare : (a, b) => a - b;
    const sign = direction === "ascending" ? 1 : -1;
    keyed.sort((a, b) => sign * compare(a.value, b.value));
  }
  members.replaceChildren();
  for (const { row } of keyed) members.append(row);
  gantt.dispatchEvent(new Event("rowschange"));
}

function findId(id) {
  search.value = id;
  filter.value = "";
  showMatches({ whole: true });
  search.focus({ preventScroll: true });
  document.getElementById("month").scrollIntoView();
}

search.addEventListener("input", () => showMatches());
filter.addEventListener("change", () => showMatches());
document.addEventListener("click", ({ target }) => {
  const heading = target.closest("[data-sort]");
  if (heading) sortBy(heading);
  else if (target.matches(".find")) findId(target.textContent);
});
