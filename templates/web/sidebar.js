// Keeps the reader's place in view in the sidebar: this page, and on a chapter's page the section being read.
"use strict";
(() => {
  const lists = [...document.querySelectorAll("nav.wide, details.narrow nav")];

  // Scrolls a list, and never the page. The foot of the sidebar may be below that of the screen.
  function reveal(list) {
    const link = list.querySelector('[aria-current="location"]') ?? list.querySelector("[aria-current]");
    if (!link || !list.clientHeight) return;
    const [box, own] = [list.getBoundingClientRect(), link.getBoundingClientRect()];
    const bottom = Math.min(box.bottom, innerHeight);
    if ((own.top < box.top + 2 * own.height && list.scrollTop > 0) || own.bottom > bottom - 2 * own.height) list.scrollTop += (own.top + own.bottom - box.top - bottom) / 2;
  }

  function followSections() {
    const headings = [...document.querySelectorAll("main > h2[id]")];
    let marked;
    function mark() {
      const topOf = (heading) => heading.getBoundingClientRect().top;
      // The last sections of a page cannot reach the top of the screen.
      const isAtEnd = scrollY > 0 && scrollY + innerHeight >= document.documentElement.scrollHeight - 2;
      const passed = headings.filter((heading) => topOf(heading) < (isAtEnd ? innerHeight : 0.25 * innerHeight));
      const chosen = passed.find((heading) => heading.matches(":target") && topOf(heading) > -2);
      const heading = chosen ?? passed.at(-1);
      if (heading === marked) return;
      marked = heading;
      for (const link of document.querySelectorAll("nav a.section")) {
        if (heading && link.hash === `#${heading.id}`) link.setAttribute("aria-current", "location");
        else link.removeAttribute("aria-current");
      }
      lists.forEach(reveal);
    }
    if (!headings.length) return;
    for (const type of ["scroll", "hashchange"]) addEventListener(type, mark, { passive: true });
    mark();
  }

  lists.forEach(reveal);
  document.fonts.ready.then(() => lists.forEach(reveal));
  addEventListener("DOMContentLoaded", followSections);
  const drawer = document.querySelector("details.narrow");
  drawer?.addEventListener("toggle", () => lists.forEach(reveal));
  drawer?.addEventListener("click", ({ target }) => target.closest("a") && (drawer.open = false));
})();
