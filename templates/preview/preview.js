// Reloads a page of the preview when a new build is ready, and marks it as out of date until then.
"use strict";
(() => {
  const POLL_MS = 150;
  const RETRY_MS = 1000;
  const PLACE = "propbook-preview-place";
  const FOLDED = "propbook-preview-folded";
  const root = document.documentElement;
  const bar = document.getElementById("propbook-preview");
  const status = bar.querySelector("[role=status]");
  const isNotice = root.classList.contains("propbook-notice");
  // The page, and the boxes that scroll within it.
  const scrollers = () => [document.scrollingElement, ...document.querySelectorAll(".scroll, nav.wide")];

  // A browser may refuse storage. Then nothing is kept.
  function store(key, value) {
    try {
      sessionStorage.setItem(key, JSON.stringify(value));
    } catch {}
  }

  function stored(key) {
    try {
      return JSON.parse(sessionStorage.getItem(key));
    } catch {
      return null;
    }
  }

  // A notice neither takes nor leaves a place, so the reader's place outlasts a mistake.
  function returnToPlace() {
    const place = stored(PLACE);
    store(PLACE, null);
    if (place?.path !== location.pathname) return;
    const scroll = () => scrollers().forEach((box, i) => place.offsets[i] && box.scrollTo(...place.offsets[i]));
    scroll();
    addEventListener("load", () => document.fonts.ready.then(scroll));
  }

  function reload() {
    if (!isNotice) {
      store(PLACE, { path: location.pathname, offsets: scrollers().map((box) => [box.scrollLeft, box.scrollTop]) });
    }
    history.scrollRestoration = "manual"; // or the browser may go back to the place that it had on a notice
    location.reload();
  }

  function say(text) {
    if (status.textContent !== text) status.textContent = text;
    root.classList.toggle("propbook-outdated", text !== "");
  }

  async function poll() {
    let state;
    try {
      state = await (await fetch("/preview/state.json")).json();
    } catch {
      say("The preview has stopped, so this page may be out of date.");
      return setTimeout(poll, RETRY_MS);
    }
    if (state.version && state.version !== bar.dataset.version) {
      if (!isNotice) say("Out of date. Loading the new page");
      return reload();
    }
    if (state.version) say("");
    else say(isNotice ? state.step : `Out of date. ${state.step}`);
    setTimeout(poll, POLL_MS);
  }

  const warnings = bar.querySelector("details");
  if (warnings) {
    // They stay folded only for as long as they are the same.
    warnings.open = stored(FOLDED) !== warnings.textContent;
    warnings.addEventListener("toggle", () => store(FOLDED, warnings.open ? null : warnings.textContent));
  }
  if (!isNotice) returnToPlace();
  addEventListener("load", () => setTimeout(() => (history.scrollRestoration = "auto"), RETRY_MS));
  poll();
})();
