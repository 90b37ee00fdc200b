// The page: a heading, and the sections of the set that is chosen.

const sets = DATA.sets.toSorted((a, b) => a.is_dev - b.is_dev);
const [links, main, footer] = [h("span", { style: "display: contents" }), h("main"), h("footer")];
const setButtons = choices("Set", sets.map(({ name }) => name), (set) => changeView({ set, page: "" }));
const nav = h("nav", h("div", links, sets.length > 1 && setButtons.element));
/** The set on the page, and those of its sections that follow the view. */
let drawn = {};

function linkTo(section) {
  const onclick = (event) => {
    // Following the link would put the section in the address in place of the filters.
    event.preventDefault();
    changeView({ at: section.id });
    goTo(section);
  };
  return h("a", { href: `#${section.id}`, onclick }, section.getAttribute("aria-label"));
}

function drawSet(set) {
  const [edits, browser] = [editsSection(set), segmentBrowser(set)];
  const sections = [
    scoresSection(set),
    edits?.element,
    diagnosisSection(set),
    replaySection(),
    trainingSection(),
    cautionSection(),
    qualitySection(set),
    browser.element,
  ].filter(Boolean);
  main.replaceChildren(...sections);
  links.replaceChildren(...sections.map(linkTo));
  setButtons.press(set.name);
  const signatures = set.standings?.signatures;
  footer.replaceChildren(
    h("p", `Made by Postedit ${DATA.version}. Intervals hold 95% of 1,000 bootstrap resamples; p-values are paired and two-sided.`),
    ...(signatures ? METRICS.map(({ id, name }) => h("p", `${name} ${signatures[id]}`)) : []),
  );
  return { set, parts: [edits, browser].filter(Boolean) };
}

function showView() {
  const set = chosen(sets, "set");
  if (set !== drawn.set) drawn = drawSet(set);
  for (const part of drawn.parts) part.update();
}

/** The bar's height varies with its wrapping, and scrolling must stop short of it. */
function measureBar() {
  const covered = getComputedStyle(nav).position === "sticky" ? nav.offsetHeight : 0;
  document.documentElement.style.setProperty("--covered", `${covered}px`);
}

document.title = `${DATA.title} · Postedit report`;
document.body.append(
  h("header", h("p.brand", "Postedit report"), h("h1", DATA.title), DATA.runs.map(facts)),
  nav,
  main,
  footer,
);
addEventListener("viewchange", showView);
showView();
new ResizeObserver(measureBar).observe(nav);
// After a reload or Back, the browser restores the place itself.
if (performance.getEntriesByType("navigation")[0]?.type === "navigate") {
  const section = [...main.children].find(({ id }) => id === view.at);
  // Two frames on, the tables and the bar have their heights.
  if (section) requestAnimationFrame(() => requestAnimationFrame(() => goTo(section)));
}
