// Sets a table closer if it is too wide for the screen, and says so if it must still be scrolled.
"use strict";
document.querySelectorAll(".scroll").forEach((box) => {
  const overflows = () => box.scrollWidth > box.clientWidth + 1;
  const hint = Object.assign(document.createElement("p"), { className: "hint", textContent: "Scroll sideways for more columns →" });
  box.before(hint);
  function fit() {
    hint.hidden = true;
    box.classList.remove("tight");
    box.classList.toggle("tight", overflows());
    hint.hidden = !overflows();
  }
  fit();
  document.fonts.ready.then(fit);
  addEventListener("resize", fit);
});
