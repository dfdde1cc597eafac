'use strict';

// The network diagram. Names reach the page only through textContent.

const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [240, 215, 35]];

function colourAt(share) {
  const place = Math.min(Math.max(share, 0), 1) * (VIRIDIS.length - 1), low = Math.min(Math.floor(place), VIRIDIS.length - 2);
  return `rgb(${VIRIDIS[low].map((c, i) => Math.round(c + (place - low) * (VIRIDIS[low + 1][i] - c))).join()})`;
}

function shape(parent, tag, attributes, text) {
  const node = parent.appendChild(document.createElementNS('http://www.w3.org/2000/svg', tag));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return node;
}

// Links lie under the vessels, and compartments over them.
function drawElements(svg, network, place, onChoose) {
  const under = svg.insertBefore(shape(svg, 'g', { class: 'links' }), svg.firstChild);
  for (const link of network.links) {
    const [[x1, y1], [x2, y2]] = place(link), group = shape(under, 'g', link.isMinor ? { class: 'minor' } : {});
    shape(group, 'title', {}, link.name);
    shape(group, 'line', { x1, y1, x2, y2 });
    const turn = `translate(${(x1 + x2) / 2} ${(y1 + y2) / 2}) rotate(${Math.atan2(y2 - y1, x2 - x1) * 180 / Math.PI})`;
    if (link.isValve) shape(svg, 'path', { d: 'M-5 -5 L6 0 L-5 5 Z', transform: turn, class: 'valve' }).addEventListener('click', () => onChoose(link.name, true));
    group.addEventListener('click', () => onChoose(link.name, true));
  }
  for (const part of network.compartments) {
    const [[x, y]] = place(part), group = shape(svg, 'g', { class: part.isChamber ? 'chamber' : part.isMinor ? 'compartment minor' : 'compartment' }), r = part.isChamber ? 8 : part.isMinor ? 1.5 : 6;
    shape(group, 'title', {}, part.name);
    shape(group, 'circle', { cx: x, cy: y, r });
    if (!part.isMinor) shape(group, 'text', { x, y: y - r - 4, 'text-anchor': 'middle' }, part.name.slice(0, 16));
    group.addEventListener('click', () => onChoose(part.name, false));
  }
}

// The point at a share of a polyline's length.
function pointAlong(points, share) {
  const lengths = points.slice(1).map(([x, y], i) => Math.hypot(x - points[i][0], y - points[i][1]));
  let left = share * lengths.reduce((sum, length) => sum + length, 0), i = 0;
  while (i < lengths.length - 1 && left > lengths[i]) left -= lengths[i++];
  return points[i].map((start, axis) => lengths[i] ? start + (points[i + 1][axis] - start) * left / lengths[i] : start);
}

// Draws every vessel once, and returns a function that colours them and marks the chosen probe.
function drawNetwork(svg, network, probeNames, onChoose, onChooseElement) {
  const HEIGHT = 620, MARGIN = network.compartments.length ? 28 : 14, vessels = network.vessels;
  const parts = [...vessels, ...network.links, ...network.compartments];
  const labelled = !network.hasCoordinates && network.rows <= 50 && vessels.some(vessel => vessel.isLeaf);
  const xs = parts.flatMap(v => v.x), ys = parts.flatMap(v => v.y), left = Math.min(...xs), top = Math.max(...ys);
  const across = Math.max(...xs) - left, down = top - Math.min(...ys), upright = network.hasCoordinates && down > 1.5 * across;
  const width = upright ? 460 : 600, room = width - 2 * MARGIN - (labelled ? 120 : 0);
  const height = network.hasCoordinates ? HEIGHT : Math.min(HEIGHT, 60 * network.rows + (network.links.length ? 120 : 0));
  let scaleX = room / (across || 1e-9), scaleY = (height - 2 * MARGIN) / (down || 1e-9);
  if (network.hasCoordinates) scaleX = scaleY = Math.min(scaleX, scaleY);
  const [startX, startY] = [MARGIN + (room - across * scaleX) / 2, (height - down * scaleY) / 2];
  const place = part => part.x.map((x, i) => [startX + (x - left) * scaleX, startY + (top - part.y[i]) * scaleY]);
  const widest = Math.max(...vessels.map(v => v.radius)), thickest = network.rows > 100 || vessels.length > 400 ? 5 : 12;
  svg.setAttribute('viewBox', `0 0 ${width} ${height}`);
  if (!vessels.length) svg.style.height = `${height}px`;
  svg.closest('section').classList.toggle('upright', upright);
  // Wide vessels lie over narrow ones, and the edges of all veins under them.
  const edges = shape(svg, 'g', {}), lines = [];
  for (const [v, vessel] of [...vessels.entries()].sort((a, b) => a[1].radius - b[1].radius)) {
    const points = place(vessel), thickness = Math.max(vessels.length < 200 ? 2 : 0.8, thickest * (vessel.radius / widest) ** 0.7);
    const group = shape(svg, 'g', { class: 'vessel' }), title = shape(group, 'title', {});
    if (vessel.isVein) shape(edges, 'polyline', { points: points.join(' '), 'stroke-width': thickness + 2.6, class: 'vein' });
    lines[v] = { title, line: shape(group, 'polyline', { points: points.join(' '), 'stroke-width': thickness }) };
    if (labelled && vessel.isLeaf) shape(group, 'text', { x: points.at(-1)[0] + 8, y: points.at(-1)[1] + 3 }, vessel.name.slice(0, 22));
    group.addEventListener('click', () => onChoose(vessel.probes[0]?.index, vessel.name));
  }
  drawElements(svg, network, place, onChooseElement);
  const marks = vessels.flatMap(vessel => vessel.probes.map(({ index, at }) => {
    const [x, y] = pointAlong(place(vessel), at), group = shape(svg, 'g', { class: 'probe', 'data-probe': index }), toLeft = upright === x < width / 2;
    shape(group, 'circle', { cx: x, cy: y, r: 3.5 });
    shape(group, 'text', { x: x + (toLeft ? -9 : 9), y: y - 7, 'text-anchor': toLeft ? 'end' : 'start' }, probeNames[index].slice(0, 24));
    group.addEventListener('click', () => onChoose(index));
    return { index, group };
  }));
  return (values, low, high, unit, chosen) => {
    lines.forEach(({ title, line }, v) => {
      line.setAttribute('stroke', values[v] === null ? '#c9ced6' : colourAt((values[v] - low) / (high - low || 1)));
      title.textContent = `${vessels[v].name}: ${short(values[v])} ${unit}`;
    });
    // Where nearly every vessel has a probe, their marks would hide the colours.
    marks.forEach(({ index, group }) => {
      group.classList.toggle('chosen', index === chosen);
      group.style.display = index === chosen || marks.length <= 30 ? '' : 'none';
    });
  };
}
