// Applies the reader's choice of a light or a dark page. It runs in the head, before anything is painted.
"use strict";
(() => {
  const KEY = "propbook-scheme";
  const root = document.documentElement;

  function apply(scheme) {
    root.dataset.scheme = scheme === "light" || scheme === "dark" ? scheme : "";
    document.querySelectorAll(".scheme select").forEach((control) => (control.value = root.dataset.scheme));
  }

  // A browser may refuse storage. Then a choice holds for one page.
  function recall() {
    try {
      apply(localStorage.getItem(KEY));
    } catch {
      apply(root.dataset.scheme);
    }
  }

  document.addEventListener("change", ({ target }) => {
    if (!target.matches(".scheme select")) return;
    apply(target.value);
    try {
      localStorage.setItem(KEY, target.value);
    } catch {}
  });
  recall();
  for (const type of ["DOMContentLoaded", "pageshow", "storage"]) addEventListener(type, recall);
})();
