// Names are the user's text, so they only ever become textContent.
const assets = JSON.parse(document.getElementById("assets").textContent);
const search = document.getElementById("search");
const hits = document.getElementById("hits");
const MOST_HITS = 12;

function add(parent, tag, text, className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function show(asset) {
  const hit = add(hits, "p", "", "hit");
  add(hit, "b", asset.name);
  const share = Math.round(100 * asset.global);
  add(hit, "span", ` ${asset.group ? asset.group + ", " : ""}${share}% global `, "quiet");
  for (const [factor, loading] of asset.factors) {
    const card = document.getElementById(factor);
    const label = factor.startsWith("L") ? card.querySelector(".label").textContent : "";
    add(hit, "button", `${factor} ${label} ${loading.toFixed(2)}`, "chip").onclick = () => {
      card.closest("details")?.setAttribute("open", "");
      card.scrollIntoView();
    };
    if (factor.startsWith("L")) card.classList.add("found");
  }
}

search.addEventListener("input", () => {
  const query = search.value.trim().toLowerCase();
  hits.replaceChildren();
  document.querySelectorAll(".found").forEach((card) => card.classList.remove("found"));
  if (!query) return;
  const rank = (asset) => {
    const name = asset.name.toLowerCase();
    return [name === query, name.startsWith(query), name.includes(query), asset.group.toLowerCase().includes(query)].indexOf(true);
  };
  const found = assets.filter((asset) => rank(asset) >= 0).sort((one, other) => rank(one) - rank(other));
  found.slice(0, MOST_HITS).forEach(show);
  if (!found.length) add(hits, "p", "No asset matches.", "quiet");
  if (found.length > MOST_HITS) add(hits, "p", `And ${found.length - MOST_HITS} more.`, "quiet");
});
