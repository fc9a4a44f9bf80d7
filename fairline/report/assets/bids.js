// One member's line, best line and bids, unpacked from the page and drawn when they are chosen.

const bidder = document.getElementById("bidder");

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

const made = (tag, textContent, className = "") => Object.assign(document.createElement(tag), { textContent, className });

function showBidder({ first, days, members: bidders }) {
  const { line, best, bids } = bidders[bidder.querySelector("select").selectedIndex];
  const strips = bidder.querySelectorAll(".strip");
  const bars = (own, other) =>
    own.map(([id, start, end]) => {
      const bar = made("span", id, other.some(([name]) => name === id) ? "both" : "");
      bar.style.left = `${(100 * (start - first)) / days.length}%`;
      bar.style.width = `${(100 * (end - start)) / days.length}%`;
      bar.setAttribute("role", "img");
      bar.setAttribute("aria-label", id);
      return bar;
    });
  strips[0].replaceChildren(...bars(line, best ?? []));
  strips[1].replaceChildren(...(best ? bars(best, line) : ["None was found."]));
  const body = bidder.querySelector("tbody");
  body.replaceChildren();
  for (const cells of bids) body.insertRow().append(...cells.map((text, column) => made("td", text, column === 3 ? "prose" : "")));
}

if (bidder) {
  unpack(bidder.dataset.packed).then((data) => {
    const choice = bidder.querySelector("select");
    bidder.style.setProperty("--days", data.days.length);
    bidder.querySelector(".dates").append(...data.days.map(([weekday, date]) => made("span", `${weekday[0]}\n${date}`)));
    choice.addEventListener("change", () => showBidder(data));
    document.getElementById("awards").addEventListener("click", ({ target }) => {
      if (!target.dataset.bidder) return;
      choice.selectedIndex = Number(target.dataset.bidder);
      showBidder(data);
      bidder.scrollIntoView({ block: "nearest" });
    });
    showBidder(data);
    bidder.hidden = false;
  });
}
