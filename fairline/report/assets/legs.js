// Wider days, so that bars have room for their legs and route.

document.getElementById("zoom")?.addEventListener("change", ({ target }) => {
  document.getElementById("month").classList.toggle("zoomed", target.checked);
});
