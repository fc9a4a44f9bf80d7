// The chart is one stop for the Tab key. The arrow keys move within it.

const ROWS_A_PAGE = 20;
let tabStop;

const visibleRows = () => [...gantt.querySelectorAll("tbody tr:not([hidden])")];
const leftOf = (bar) => parseFloat(bar.style.left);
const barsOf = (row) => [...row.querySelectorAll(".lane > b")].sort((a, b) => leftOf(a) - leftOf(b));

function setTabStop(element) {
  tabStop?.setAttribute("tabindex", "-1");
  tabStop = element;
  tabStop?.setAttribute("tabindex", "0");
}

function resetTabStop() {
  setTabStop(gantt.querySelector("tbody tr:not([hidden]) th"));
}

// What lies above or below `element` in another row.
function counterpart(element, row) {
  if (element.matches("th")) return row.cells[0];
  const middle = leftOf(element) + parseFloat(element.style.width) / 2;
  const bars = barsOf(row);
  return bars.findLast((bar) => leftOf(bar) <= middle) ?? bars[0] ?? row.cells[0];
}

function destination(element, key) {
  const row = element.closest("tr");
  const rowStep = { ArrowUp: -1, ArrowDown: 1, PageUp: -ROWS_A_PAGE, PageDown: ROWS_A_PAGE }[key];
  const clamped = (items, index) => items[Math.max(0, Math.min(index, items.length - 1))];
  if (rowStep) {
    const rows = visibleRows();
    return counterpart(element, clamped(rows, rows.indexOf(row) + rowStep));
  }
  const step = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[key];
  const stops = [row.cells[0], ...barsOf(row)];
  return step && clamped(stops, stops.indexOf(element) + step);
}

function moveTo(element) {
  setTabStop(element);
  element.focus({ preventScroll: true });
  element.scrollIntoView({ block: "nearest", inline: "nearest" });
  showDetails(element);
}

gantt.addEventListener("keydown", (event) => {
  if (event.target !== tabStop || event.altKey || event.ctrlKey || event.metaKey) return;
  const next = destination(event.target, event.key);
  if (!next) return;
  event.preventDefault();
  moveTo(next);
});
gantt.addEventListener("click", ({ target }) => {
  const element = target.closest("tbody th, .lane > b");
  if (element) moveTo(element);
});
gantt.addEventListener("rowschange", resetTabStop);
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === search || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  search.focus();
});
resetTabStop();
