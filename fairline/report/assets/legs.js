// Wider days, so that bars have room for their legs and route. The view starts at the horizon.

document.getElementById("zoom")?.addEventListener("change", ({ target }) => {
  document.getElementById("month").classList.toggle("zoomed", target.checked);
  const firstDay = gantt.querySelector(".days span:not(.outside)").getBoundingClientRect().left;
  gantt.parentElement.scrollLeft += firstDay - gantt.querySelector("thead th").getBoundingClientRect().right;
});
