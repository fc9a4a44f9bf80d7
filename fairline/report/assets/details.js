// The details of whatever is pointed at or focused. They are its label for screen readers, shown as text.

const details = document.getElementById("details");
const DESCRIBED = "[role=img], #gantt tbody th";
const GAP = 6;

function showDetails(element) {
  const subject = element?.closest(DESCRIBED);
  details.hidden = !subject;
  if (!subject) return;
  details.textContent = subject.getAttribute("aria-label");
  details.style.left = details.style.top = "0";
  const box = subject.getBoundingClientRect();
  const { offsetWidth: width, offsetHeight: height } = details;
  const left = Math.min(box.left, document.documentElement.clientWidth - width - GAP);
  const top = box.bottom + GAP + height <= innerHeight ? box.bottom + GAP : box.top - GAP - height;
  details.style.left = `${Math.max(left, GAP)}px`;
  details.style.top = `${Math.max(top, GAP)}px`;
}

// Not pointerover, which also fires when the arrow keys scroll a bar under a resting pointer.
document.addEventListener("pointermove", ({ target }) => showDetails(target));
document.addEventListener("click", ({ target }) => showDetails(target));
document.addEventListener("focusin", ({ target }) => showDetails(target));
document.addEventListener("focusout", () => showDetails(null));
document.documentElement.addEventListener("mouseleave", () => showDetails(null));
document.addEventListener("scroll", () => details.hidden || showDetails(document.activeElement), { capture: true });
document.addEventListener("keydown", ({ key }) => key === "Escape" && showDetails(null));
