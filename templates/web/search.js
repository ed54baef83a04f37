// Searches the titles, quantities, prose and references of the book. The index is a script, since a page opened from disk cannot fetch.
"use strict";
(() => {
  const form = document.querySelector("form.search");
  const input = form.querySelector("input");
  const list = form.querySelector("ul");
  const folded = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").replace(/[–−]/g, "-").toLowerCase();

  // Each phrase of a group also finds the others.
  const SYNONYMS = [
    ["vapor pressure", "saturation pressure"],
    ["heat capacity", "specific heat"],
    ["heat of vaporization", "enthalpy of vaporization", "latent heat"],
    ["boiling point", "bubble point", "boiling temperature"],
    ["freezing point", "melting point"],
    ["vapor fraction", "quality"],
    ["diffusivity", "diffusion coefficient"],
    ["moist air", "humid air"],
    ["water", "h2o"],
    ["hydrazine", "n2h4"],
    ["udmh", "dimethylhydrazine", "c2h8n2"],
    ["ethylene", "ethene", "c2h4"],
    ["ethane", "c2h6"],
    ["methane", "ch4"],
    ["propane", "r290", "c3h8"],
    ["ammonia", "r717", "nh3"],
    ["carbon dioxide", "r744", "co2"],
    ["oxygen", "o2"],
    ["nitrogen", "n2"],
    ["methanol", "ch3oh", "meoh"],
    ["ethanol", "c2h5oh", "etoh"],
    ["2-propanol", "isopropanol", "isopropyl alcohol"],
    ["acetone", "propanone"],
    ["sodium nitrate", "nano3"],
    ["sodium chloride", "nacl"],
  ];
  // Words as they are compared: in American spelling, with one space before each and after the last.
  const spaced = (text) =>
    ` ${folded(text).replaceAll("vapour", "vapor").replaceAll("isation", "ization").replaceAll("sulph", "sulf")
      .replace(/[^\p{L}\p{N}.]+|\.(?!\d)/gu, " ").replace(/ +/g, " ").trim()} `;
  const wordsOf = (text) => spaced(text).split(" ").filter(Boolean);

  // Of several entries with one number, those of an earlier kind come first.
  const KINDS = ["table", "figure", "section", "chapter"];
  // A label such as "after Putnam, Table VII", as the `number` that follows its kind, and its other `words`.
  function labelOf(text) {
    const words = wordsOf(text);
    const kinds = words.map((word) => KINDS.findIndex((kind) => [kind, `${kind}s`, kind.slice(0, 3)].includes(word)));
    const at = kinds.findLastIndex((kind) => kind >= 0);
    const start = at < 0 ? words.length - 1 : at + 1;
    return { number: words.slice(start), words: words.slice(0, start), kind: Math.max(0, kinds[at] ?? 0) };
  }

  // Whether the typed words are a label's whole number, with nothing else but beginnings of its other words.
  // One letter is no beginning, since it may be part of another number, as in "A-2".
  const isNamedBy = ({ number, words }, typed) =>
    number.length > 0 &&
    number.every((part) => typed.includes(part)) &&
    typed.every((each) => number.includes(each) || words.some((word) => word === each || (each.length > 1 && word.startsWith(each))));

  const index = window.propbookIndex.map(({ address, title, label, source, more, text }) => ({
    address,
    title,
    labels: [label, source].map(labelOf),
    // What is searched, from the best place for a match to the worst.
    places: [title, `${title} ${more}`, `${title} ${more} ${text}`].map(spaced),
  }));

  // The terms of a query, each as the phrases that would satisfy it. A word that was typed may be only a beginning.
  function termsOf(query) {
    const terms = [];
    for (const group of SYNONYMS.map((phrases) => phrases.map(spaced))) {
      const typed = group.find((phrase) => query.includes(phrase));
      if (typed) {
        terms.push([typed.trimEnd(), ...group]);
        query = query.replace(typed, " ");
      }
    }
    return [...terms, ...query.split(" ").filter(Boolean).map((word) => [` ${word}`])];
  }

  // Below 1 for an entry's own number, below 2 for its source's, and then more for a worse place. -1 is for no match.
  function rankOf({ labels, places }, typed, terms) {
    const named = labels.findIndex((label) => isNamedBy(label, typed));
    if (named >= 0) return named + labels[named].kind / KINDS.length;
    const place = places.findIndex((text) => terms.every((phrases) => phrases.some((phrase) => text.includes(phrase))));
    return place < 0 ? -1 : place + 2;
  }

  function entry(...children) {
    const item = document.createElement("li");
    item.append(...children);
    return item;
  }

  input.addEventListener("input", () => {
    const query = spaced(input.value);
    const terms = termsOf(query);
    const typed = wordsOf(input.value);
    const ranked = index.map((each) => ({ ...each, rank: rankOf(each, typed, terms) }));
    const found = terms.length ? ranked.filter(({ rank }) => rank >= 0).sort((a, b) => a.rank - b.rank) : [];
    const links = found.map(({ title, address }) => Object.assign(document.createElement("a"), { href: address, textContent: title }));
    list.replaceChildren(...(links.length ? links.map((link) => entry(link)) : [entry("Nothing found.")]));
    list.hidden = !terms.length;
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!list.hidden) list.querySelector("a")?.click();
  });
  form.addEventListener("keydown", (event) => {
    const stops = [input, ...list.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(document.activeElement) + step]?.focus();
    if (step) event.preventDefault();
    if (event.key === "Escape") {
      list.hidden = true;
      input.focus();
    }
  });
  document.addEventListener("click", (event) => (list.hidden ||= !form.contains(event.target)));
  form.hidden = false;
})();
