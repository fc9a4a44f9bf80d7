// The Room column shows each line's least room, or its room under the one limit that is chosen.

const limitChoice = document.getElementById("limit");
const NO_LIMIT = [Number.MAX_VALUE, "", "clear"];

function showRoom() {
  for (const row of crewOrder) {
    const rooms = JSON.parse(row.dataset.rooms ?? "{}");
    const [share, text, state] = rooms[limitChoice.value] ?? NO_LIMIT;
    row.dataset.room = share;
    Object.assign(row.querySelector(".room"), { textContent: text, className: `room room-${state}` });
  }
  const heading = gantt.querySelector("[data-sort=room]");
  heading.removeAttribute("aria-sort");
  sortBy(heading);
  showMatches();
}

limitChoice?.addEventListener("change", showRoom);
document.getElementById("limits")?.addEventListener("click", ({ target }) => {
  if (!target.dataset.limit) return;
  limitChoice.value = target.dataset.limit;
  search.value = filter.value = "";
  showRoom();
  limitChoice.focus({ preventScroll: true });
  document.getElementById("month").scrollIntoView();
});
