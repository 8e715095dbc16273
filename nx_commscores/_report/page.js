// Fill Bokeh's map from the page's data, and run the search and the panel beside it.
// page_data.py describes the data. Names only ever become text nodes, or text on the canvas.
"use strict";

(async () => {
  const MATCHES = 8;
  const LISTED_COMMUNITIES = 12; // in the panel, while none is chosen
  const CENTRAL_DISCS = 150; // The map opens on so many, and shows the links between them.
  const MAX_TITLES = 20;
  const MAX_NAMES = 150;
  const LONGEST_LABEL = 34;
  const NAME_FONT = "11px sans-serif"; // as in page.py
  const TITLE_FONT = "bold 13px sans-serif";
  const NEAREST_VIEW = 5; // The map goes to no smaller radius by itself. Nodes are 1 apart.
  // Radii in pixels
  const COLOURED_DISC = 2.5;
  const TITLED_DISC = 9;
  const OPEN_DISC = 50; // shows its leading nodes
  const NAMED_NODE = 3.5;
  const LARGEST_NODE = 11;

  // The data

  const byId = (id) => document.getElementById(id);
  const range = (start, stop) => Array.from({ length: stop - start }, (_, at) => start + at);

  async function unpack(text) {
    const binary = atob(text);
    const bytes = new Uint8Array(binary.length);
    for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Response(stream).json();
  }

  /** Return a function that lists a community's rows, given how many each has in turn. */
  function rowsBy(counts) {
    const starts = [0];
    for (const count of counts) starts.push(starts.at(-1) + count);
    return (community) => range(starts[community], starts[community + 1]);
  }

  const data = await unpack(byId("data").textContent);
  const { communities, nodes, links, edges, sides } = data;
  const drawsAll = edges !== undefined;
  const allCommunities = range(0, communities.id.length);
  const membersOf = rowsBy(communities.listed);
  const linksOf = rowsBy(links.listed);
  const owners = allCommunities.flatMap((one) => Array(communities.listed[one]).fill(one));
  const titleOf = (one) => (communities.hasOwnTitle[one] ? communities.id : communities.name)[one];
  const circleOf = (table, at) => ({ x: table.x[at], y: table.y[at], radius: table.radius[at] });

  /** Return the leading members of each side, or one list if there are no sides. */
  function leadersOf(community) {
    const members = membersOf(community);
    const bySide = sides.map((_, side) => members.filter((node) => nodes.side[node] === side));
    return (sides.length ? bySide : [members]).map((some) => some.slice(0, data.leaders));
  }

  /** Return the circles of the nodes that a community shows. A disc adds the chosen node. */
  function placeMembers(community) {
    if (drawsAll) return membersOf(community).map((node) => ({ node, ...circleOf(nodes, node) }));
    const disc = circleOf(communities, community);
    const leaders = leadersOf(community).flat();
    const radius = 0.09 * disc.radius;
    const circles = leaders.map((node, at) => {
      const angle = (2 * Math.PI * at) / leaders.length;
      const [x, y] = [Math.sin(angle), Math.cos(angle)].map((part) => 0.62 * disc.radius * part);
      return { node, x: disc.x + x, y: disc.y + y, radius };
    });
    const { node } = chosen;
    const isAdded = owners[node] === community && !leaders.includes(node);
    return isAdded ? [{ node, x: disc.x, y: disc.y, radius }, ...circles] : circles;
  }

  // The map

  await Bokeh.embed.embed_item(JSON.parse(byId("figure").textContent), "map");
  const model = (name) => Bokeh.documents[0].get_model_by_name(name);
  const { x_range: xRange, y_range: yRange } = model("map");
  const map = byId("map");
  const ruler = document.createElement("canvas").getContext("2d");
  let chosen = { community: null, node: null };
  let drawnNodes = [];
  let view; // as it was last drawn
  let size = { width: map.clientWidth, height: map.clientHeight };

  const scale = () => size.width / (xRange.end - xRange.start); // in pixels per unit
  const middle = () => [(xRange.start + xRange.end) / 2, (yRange.start + yRange.end) / 2];
  const hasMoved = () => String([...middle(), scale()]) !== String([view.x, view.y, view.pixels]);
  const isFaded = (community) => chosen.community !== null && community !== chosen.community;
  const isOpen = (community) => communities.radius[community] * view.pixels >= OPEN_DISC;

  /** The margin is a share of the view, on each side. */
  function isInView({ x, y, radius }, margin = 0) {
    const reach = (side) => radius + ((0.5 + margin) * side) / view.pixels;
    return Math.abs(x - view.x) < reach(size.width) && Math.abs(y - view.y) < reach(size.height);
  }

  function fill(name, rows) {
    const source = model(name);
    const columns = Object.keys(source.data).map((key) => [key, rows.map((row) => row[key])]);
    source.data = Object.fromEntries(columns);
  }

  function look(x, y, pixelsPerUnit) {
    const [across, up] = [size.width, size.height].map((side) => side / pixelsPerUnit / 2);
    xRange.setv({ start: x - across, end: x + across });
    yRange.setv({ start: y - up, end: y + up });
  }

  function lookAt(some, margin) {
    const [[x, width], [y, height]] = [communities.x, communities.y].map((centres) => {
      let [low, high] = [Infinity, -Infinity];
      for (const one of some) {
        low = Math.min(low, centres[one] - communities.radius[one]);
        high = Math.max(high, centres[one] + communities.radius[one]);
      }
      return [(low + high) / 2, Math.max(margin * (high - low), 2 * NEAREST_VIEW)];
    });
    look(x, y, Math.min(size.width / width, size.height / height));
  }

  function line(table, source, target, line_color, line_alpha, line_width) {
    const [x0, y0, x1, y1] = [table.x[source], table.y[source], table.x[target], table.y[target]];
    return { x0, y0, x1, y1, line_color, line_alpha, line_width };
  }

  function listEdges() {
    const crowding = Math.sqrt(Math.max(edges.source.length / 250, 1));
    const degree = [...edges.source, ...edges.target].filter((end) => end === chosen.node).length;
    return edges.source.map((source, at) => {
      const target = edges.target[at];
      if (source === chosen.node || target === chosen.node) {
        return line(
          nodes,
          source,
          target,
          "#111111",
          Math.min(0.7, 3 / Math.sqrt(degree)),
          edges.width[at],
        );
      }
      const [own, other] = [owners[source], owners[target]];
      const colour = own === other ? communities.colour[own] : "#6b7480";
      const alpha = own === other ? 0.55 / crowding ** 0.6 : 0.35 / crowding;
      const fading = isFaded(own) && isFaded(other) ? 0.25 : 1;
      return line(nodes, source, target, colour, alpha * fading, edges.width[at]);
    });
  }

  /** Return the chosen community's links as lines, or else those between the largest. */
  function listLinks() {
    const isChosen = chosen.community !== null;
    const sources = isChosen ? [chosen.community] : allCommunities.slice(0, CENTRAL_DISCS);
    return sources.flatMap((source) => {
      const own = linksOf(source);
      const shown = isChosen
        ? own
        : own.filter((at) => links.target[at] < CENTRAL_DISCS).slice(0, 2);
      return shown.map((at) => {
        const width = 1 + (isChosen * 2 * links.weight[at]) / links.weight[own[0]];
        return line(communities, source, links.target[at], "#39424e", 0.25, width);
      });
    });
  }

  /** Draw what depends on the view: the discs, the nodes, and as many labels as have room. */
  function drawView() {
    const [[x, y], pixels] = [middle(), scale()];
    view = { x, y, pixels };
    const inView = allCommunities.filter((one) => isInView(circleOf(communities, one)));
    const nearView = allCommunities.filter((one) => isInView(circleOf(communities, one), 0.5));
    fill("discs", nearView.map(colourDisc));

    drawnNodes = (drawsAll ? allCommunities : inView.filter(isOpen))
      .flatMap(placeMembers)
      .map((circle) => ({ ...circle, radius: Math.min(circle.radius, LARGEST_NODE / pixels) }));
    fill("nodes", drawnNodes.map(colourNode));

    const marked = drawnNodes.filter(({ node }) => node === chosen.node);
    const rings = marked.map((circle) => ({ ...circle, radius: circle.radius + 3 / pixels }));
    if (!drawsAll && chosen.community !== null) rings.push(circleOf(communities, chosen.community));
    fill("rings", rings);
    drawLabels(inView, marked);
  }

  /** Label the chosen node, the communities, their leaders, and then others that hide no node. */
  function drawLabels(inView, marked) {
    const pixels = scale();
    const below = ({ node, x, y, radius }) => [nodes.name[node], x, y - radius - 10 / pixels];
    const taken = [];
    const names = placeLabels(marked.map(below), NAME_FONT, 1, taken);

    const titles = inView
      .filter((one) => communities.size[one] > 1 && communities.radius[one] * pixels > TITLED_DISC)
      .sort((one, other) => isFaded(one) - isFaded(other))
      .map((one) => {
        const { x, y, radius } = circleOf(communities, one);
        return [titleOf(one), x, drawsAll || isOpen(one) ? y + radius + 6 / pixels : y];
      });
    fill("titles", placeLabels(titles, TITLE_FONT, MAX_TITLES, taken));

    const circles = drawnNodes.filter((one) => one.radius * pixels >= NAMED_NODE && isInView(one));
    const lit = circles.filter(({ node }) => node !== chosen.node && !isFaded(owners[node]));
    const count = chosen.community === null ? 1 : data.leaders;
    const leading = (one) => leadersOf(one).flatMap((some) => some.slice(0, count));
    const leaders = new Set([...new Set(lit.map(({ node }) => owners[node]))].flatMap(leading));
    const place = (some) =>
      names.push(...placeLabels(some.map(below), NAME_FONT, MAX_NAMES, taken));
    place(lit.filter(({ node }) => leaders.has(node)));
    for (const { x, y, radius } of circles) {
      taken.push({ x, y, width: 2 * radius * pixels, height: 2 * radius * pixels });
    }
    place(lit.filter(({ node }) => !leaders.has(node)));
    fill("names", names);
  }

  /** Specks are grey, because thousands of hues would blend into patterns that mean nothing. */
  function colourDisc(community) {
    const circle = circleOf(communities, community);
    const isSpeck = circle.radius * view.pixels < COLOURED_DISC;
    return {
      ...circle,
      fill_color: isSpeck ? "#b6bec9" : communities.colour[community],
      fill_alpha: (drawsAll ? 0.09 : 0.8) * (isFaded(community) ? 0.3 : 1),
    };
  }

  /** A node of the second side is hollow, and one of low confidence is pale. */
  function colourNode(circle) {
    const { node } = circle;
    const colour = communities.colour[owners[node]];
    const isHollow = nodes.side?.[node] === 1;
    const fading = isFaded(owners[node]) ? 0.25 : 1;
    return {
      ...circle,
      fill_color: isHollow ? "#ffffff" : drawsAll ? colour : "#1c2430",
      fill_alpha: fading * (isHollow ? 1 : 0.35 + 0.65 * nodes.confidence[node]),
      line_color: drawsAll ? colour : "#1c2430",
      line_alpha: fading,
    };
  }

  /** Return the first labels that cover none in `taken`, and add them to it. */
  function placeLabels(wanted, font, limit, taken) {
    const placed = [];
    const pixels = scale();
    ruler.font = font;
    for (const [name, x, y] of wanted) {
      if (placed.length === limit) break;
      const text = shorten(name, LONGEST_LABEL);
      const [width, height] = [ruler.measureText(text).width + 6, 16];
      const covers = (other) =>
        Math.abs(x - other.x) * pixels < (width + other.width) / 2 &&
        Math.abs(y - other.y) * pixels < (height + other.height) / 2;
      if (taken.some(covers)) continue;
      placed.push({ x, y, text, width, height });
      taken.push(placed.at(-1));
    }
    return placed;
  }

  function shorten(name, length) {
    const letters = [...name.replace(/\s+/g, " ")];
    return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : letters.join("");
  }

  /** Return the node and the community under the pointer. Either may be null. */
  function pointedAt(event) {
    const [box, pixels] = [map.getBoundingClientRect(), scale()];
    const x = xRange.start + (event.clientX - box.left) / pixels;
    const y = yRange.end - (event.clientY - box.top) / pixels;
    const nearest = (items, toCircle) => {
      let [best, least] = [null, 3 / pixels];
      for (const item of items) {
        const circle = toCircle(item);
        const gap = Math.hypot(circle.x - x, circle.y - y) - circle.radius;
        if (gap < least) [best, least] = [item, gap];
      }
      return best;
    };
    const node = nearest(drawnNodes, (circle) => circle)?.node ?? null;
    const community = owners[node] ?? nearest(allCommunities, (one) => circleOf(communities, one));
    return { community, node };
  }

  // The panel

  function make(tag, className, ...children) {
    const element = Object.assign(document.createElement(tag), { className });
    element.append(...children);
    return element;
  }

  function button(className, onclick, ...children) {
    return Object.assign(make("button", className, ...children), { onclick });
  }

  function named(community) {
    const dot = make("span", "dot");
    dot.style.background = communities.colour[community];
    return [dot, titleOf(community)];
  }

  const note = (...children) => make("div", "note", ...children);
  const number = (value) =>
    value && (value < 1e-4 || value >= 1e12)
      ? value.toExponential(2)
      : value.toLocaleString("en", { maximumSignificantDigits: 12 });
  const countOf = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
  const sizeOf = (community) => countOf(communities.size[community], "member");
  const toCommunity = (one) => button("link", () => goTo(one), ...named(one));
  const toNode = (node) => button("link", () => goTo(owners[node], node), nodes.name[node]);

  function listUnder(heading, items, className = "") {
    const list = make("ul", className, ...items.map((parts) => make("li", "", ...parts)));
    return items.length ? [make("h3", "", heading), list] : [];
  }

  function describeMap() {
    const largest = allCommunities.slice(0, LISTED_COMMUNITIES);
    const heading = largest.length < allCommunities.length ? "Largest communities" : "Communities";
    const hollow = sides.length ? ` Filled nodes: ${sides[0]}. Hollow nodes: ${sides[1]}.` : "";
    return [
      note(`Point at the map for a name, and click for more. Pale nodes are less sure.${hollow}`),
      ...listUnder(
        heading,
        largest.map((one) => [toCommunity(one), note(sizeOf(one))]),
        "sizes",
      ),
    ];
  }

  function describeNode(node) {
    const facts = nodes.attributes
      .filter(({ values }) => values[node] !== null)
      .map(({ name, values }) => make("p", "", `${name}: ${values[node]}`));
    const runnerUp = nodes.runnerUp[node];
    return make(
      "div",
      "node",
      make("h2", "", nodes.name[node]),
      sides.length ? note(sides[nodes.side[node]]) : "",
      ...facts,
      make("p", "", `Confidence ${nodes.confidence[node].toFixed(2)}, in the community below`),
      runnerUp < 0 ? "" : make("p", "", "Runner-up: ", toCommunity(runnerUp)),
    );
  }

  function describeCommunity(one) {
    const counts = sides.map((side, at) => `${side}: ${number(communities.sideCounts[at][one])}`);
    const leaving = Math.round(100 * communities.conductance[one]);
    const leaders = leadersOf(one).flatMap((some, side) =>
      listUnder(
        sides.length ? `Leading members: ${sides[side]}` : "Leading members",
        some.map((node) => [toNode(node)]),
        "members",
      ),
    );
    const linked = linksOf(one).map((at) => [
      toCommunity(links.target[at]),
      note(`weight ${number(links.weight[at])} (${number(links.lift[at])} times chance)`),
    ]);
    return [
      make("h2", "", ...named(one)),
      note(communities.hasOwnTitle[one] ? communities.name[one] : `Id ${communities.id[one]}`),
      make("p", "", sizeOf(one), sides.length ? ` (${counts.join(", ")})` : ""),
      make("p", "", `Stability ${communities.stability[one].toFixed(2)}, links out ${leaving}%`),
      ...listUnder(
        "Stands out by",
        communities.marks[one].map((mark) => [mark]),
      ),
      ...leaders,
      ...listUnder("Strongest links", linked),
    ];
  }

  const tableRows = [...byId("communities").tBodies[0].rows].slice(0, allCommunities.length);

  function choose(community, node = null) {
    chosen = { community, node };
    const parts = community === null ? describeMap() : describeCommunity(community);
    byId("panel").replaceChildren(node === null ? "" : describeNode(node), ...parts);
    byId("panel").scrollTop = 0;
    tableRows.forEach((row, at) => row.classList.toggle("chosen", at === community));
    fill("lines", drawsAll ? listEdges() : listLinks());
    drawView();
  }

  function goTo(community, node = null) {
    lookAt([community], 1.5);
    if (drawsAll && node !== null) look(nodes.x[node], nodes.y[node], Math.max(scale(), 25));
    choose(community, node);
    byId("explorer").scrollIntoView({ block: "nearest" });
  }

  function showOverview(some) {
    lookAt(some, 1.1);
    choose(null);
  }

  // The search

  const [search, matches] = [byId("search"), byId("matches")];
  const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  let folded = null;

  /** Return the best nodes and communities: equal names, then beginnings, then any part. */
  function find(typed) {
    const texts = () => allCommunities.map((one) => `${titleOf(one)}\n${communities.name[one]}`);
    folded ??= { nodes: nodes.name.map(fold), communities: texts().map(fold) };
    const query = fold(typed.trim());
    const tiers = [[], [], [], [], []];
    const add = (tier, community, node) => {
      if (tiers[tier].length < MATCHES) tiers[tier].push({ community, node });
    };
    folded.nodes.forEach((name, node) => {
      if (!name.includes(query)) return;
      const loosely = name === query ? 1 : name.startsWith(query) ? 2 : 4;
      add(nodes.name[node] === typed ? 0 : loosely, owners[node], node);
    });
    folded.communities.forEach((text, one) => text.includes(query) && add(3, one, null));
    return tiers.flat().slice(0, MATCHES);
  }

  function offer({ community, node }) {
    const take = () => {
      matches.hidden = true;
      goTo(community, node);
    };
    if (node === null) return button("", take, ...named(community), note(sizeOf(community)));
    const side = sides.length ? `${sides[nodes.side[node]]}, ` : "";
    return button("", take, nodes.name[node], note(`${side}in `, ...named(community)));
  }

  function showMatches() {
    matches.hidden = !search.value.trim();
    if (matches.hidden) return matches.replaceChildren();
    const offers = find(search.value).map(offer);
    offers[0]?.classList.add("active");
    const remarks = [
      offers.length ? "" : "No name on this page matches.",
      data.listsAll ? "" : "Only leading nodes are listed, so others cannot be found here.",
    ];
    matches.replaceChildren(...offers, ...remarks.filter(Boolean).map((text) => note(text)));
  }

  search.oninput = search.onfocus = showMatches;
  search.onkeydown = (event) => {
    const offers = [...matches.querySelectorAll("button")];
    const active = matches.querySelector(".active");
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter") active?.click();
    if (!step || !active) return;
    event.preventDefault();
    const next = offers.at((offers.indexOf(active) + step) % offers.length);
    active.classList.remove("active");
    next.classList.add("active");
    next.scrollIntoView({ block: "nearest" });
  };
  document.addEventListener("pointerdown", ({ target }) => {
    if (target !== search && !matches.contains(target)) matches.hidden = true;
  });

  // The pointer and the buttons. Bokeh itself pans and zooms.

  const tip = byId("tip");
  let pressed = null;

  function showTip(event) {
    const { community, node } = pointedAt(event);
    tip.hidden = community === null || event.buttons > 0;
    if (tip.hidden) return;
    const title = shorten(titleOf(community), 100);
    const [name, detail] =
      node === null ? [title, sizeOf(community)] : [shorten(nodes.name[node], 200), `in ${title}`];
    tip.replaceChildren(make("b", "", name), make("div", "", detail));
    const box = map.getBoundingClientRect();
    const beside = (at, length, room) => (at + 14 + length > room ? at - 14 - length : at + 14);
    tip.style.left = `${Math.max(beside(event.clientX - box.left, tip.offsetWidth, box.width), 0)}px`;
    tip.style.top = `${Math.max(beside(event.clientY - box.top, tip.offsetHeight, box.height), 0)}px`;
  }

  function chooseIfClicked(event) {
    const moved = pressed && Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y);
    if (pressed && moved < 5) {
      const { community, node } = pointedAt(event);
      choose(community, node);
    }
    pressed = null;
  }

  map.addEventListener("pointermove", showTip, true);
  map.addEventListener("pointerleave", () => (tip.hidden = true));
  map.addEventListener("pointerdown", (event) => (pressed = event.button ? null : event), true);
  map.addEventListener("pointerup", chooseIfClicked, true);
  tableRows.forEach((row, community) => (row.onclick = () => goTo(community)));
  byId("zoom-in").onclick = () => look(...middle(), scale() * 1.6);
  byId("zoom-out").onclick = () => look(...middle(), scale() / 1.6);
  byId("whole").onclick = () => showOverview(allCommunities);

  let timer;
  for (const axis of [xRange, yRange]) {
    axis.change.connect(() => {
      tip.hidden = true;
      clearTimeout(timer);
      timer = setTimeout(() => hasMoved() && drawView(), 120);
    });
  }
  // Both axes must keep one scale, or the discs would not fit their places.
  new ResizeObserver(() => {
    const [width, height] = [map.clientWidth, map.clientHeight];
    if (!width || !height || (width === size.width && height === size.height)) return;
    const pixels = scale() * Math.sqrt((width * height) / (size.width * size.height));
    size = { width, height };
    look(...middle(), pixels);
  }).observe(map);

  showOverview(drawsAll ? allCommunities : allCommunities.slice(0, CENTRAL_DISCS));
  search.disabled = false;
})();
