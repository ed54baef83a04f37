// Keeps every number of a table with its heads. A table that is too wide for the screen is set closer. If it must still be
// scrolled, its stubs stay in place; or, where they would leave no room, each row is set as a paragraph with its own heads.
"use strict";
document.querySelectorAll(".scroll").forEach((box) => {
  const table = box.querySelector("table");
  const headRows = [...table.querySelectorAll("thead tr:not(.block-title)")];
  const bodyRows = [...table.tBodies[0].rows];
  const overflows = () => box.scrollWidth > box.clientWidth + 1;
  const hint = Object.assign(document.createElement("p"), { className: "hint", textContent: _("Scroll sideways for more columns →") });
  box.before(hint);

  // For each row of heads, the cell over each column.
  const heads = headRows.map((row) => [...row.cells].flatMap((cell) => Array(cell.colSpan).fill(cell)));
  const stubs = Math.max(1, bodyRows[0]?.querySelectorAll("th").length ?? 0);

  // Holds the stubs in place, and returns false if they leave no room for the widest of the other columns.
  function pin() {
    const widths = [...bodyRows[0].cells].map((cell) => cell.getBoundingClientRect().width);
    const lefts = widths.map((_, column) => widths.slice(0, column).reduce((sum, width) => sum + width, 0));
    const [pinned, whole] = [lefts[stubs], lefts.at(-1) + widths.at(-1)];
    if (!(pinned + Math.max(...widths.slice(stubs)) <= box.clientWidth)) return false;
    for (const cells of [...heads, ...bodyRows.map((row) => row.cells)]) {
      for (let column = stubs - 1; column >= 0; column--) {
        if (cells[column] === cells[stubs]) continue; // a head that reaches past the stubs
        cells[column].classList.add("pinned");
        cells[column].classList.toggle("last", cells[column] === cells[stubs - 1]);
        cells[column].style.setProperty("--left", `${lefts[column]}px`);
      }
    }
    // Scrolling stops between columns, at its end too, so that the stubs never cover a part of a number.
    const lastStop = lefts.find((left) => whole - left + pinned <= box.clientWidth);
    box.style.setProperty("--stubs", `${pinned}px`);
    box.style.setProperty("--spare", `${box.clientWidth - (whole - lastStop + pinned)}px`);
    return true;
  }

  function giveCellsTheirHeads() {
    if (table.querySelector("tbody .head")) return;
    for (const row of bodyRows) {
      let before;
      for (const cell of [...row.cells].filter((each) => each.textContent)) {
        const head = Object.assign(document.createElement("span"), { className: "head" });
        for (const cells of heads) head.append(...cells[cell.cellIndex].cloneNode(true).childNodes, " ");
        cell.classList.toggle("sentence", cell.matches(".text") && cell.textContent.length > 30);
        const isNoteOnLast = cell.matches(".text") && head.textContent === before;
        before = head.textContent;
        if (before.trim() && !isNoteOnLast) cell.prepend(head);
      }
    }
  }

  let width;
  function fit() {
    width = innerWidth;
    hint.hidden = true;
    box.classList.remove("tight", "sideways", "stacked");
    box.classList.toggle("tight", overflows());
    if (!overflows()) return;
    hint.hidden = box.matches(".worded") || !pin();
    if (hint.hidden) giveCellsTheirHeads();
    box.classList.add(hint.hidden ? "stacked" : "sideways");
  }

  // The heads stick to the top of the box, and that may itself have left the screen.
  const followPage = () => table.tHead && (table.tHead.style.top = `${Math.max(0, -box.getBoundingClientRect().top - box.clientTop)}px`);

  fit();
  document.fonts.ready.then(fit);
  addEventListener("resize", () => innerWidth !== width && fit());
  addEventListener("scroll", followPage, { passive: true });
});
