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

// Links lie under the vessels, and compartments over them. Only a few are named, since a body has hundreds.
function drawElements(svg, network, place, onChoose) {
  const under = svg.insertBefore(shape(svg, 'g', { class: 'links' }), svg.firstChild), few = network.compartments.length <= 16;
  for (const link of network.links) {
    const [[x1, y1], [x2, y2]] = place(link), group = shape(under, 'g', {});
    shape(group, 'title', {}, link.name);
    shape(group, 'line', { x1, y1, x2, y2 });
    const turn = `translate(${(x1 + x2) / 2} ${(y1 + y2) / 2}) rotate(${Math.atan2(y2 - y1, x2 - x1) * 180 / Math.PI})`;
    if (link.isValve) shape(svg, 'path', { d: 'M-5 -5 L6 0 L-5 5 Z', transform: turn, class: 'valve' }).addEventListener('click', () => onChoose(link.name, true));
    group.addEventListener('click', () => onChoose(link.name, true));
  }
  for (const part of network.compartments) {
    const [[x, y]] = place(part), group = shape(svg, 'g', { class: part.isChamber ? 'chamber' : 'compartment' }), r = part.isChamber ? 9 : few ? 6 : 2.5;
    shape(group, 'title', {}, part.name);
    shape(group, 'circle', { cx: x, cy: y, r });
    if (few || part.isChamber) shape(group, 'text', { x, y: y - r - 4, 'text-anchor': 'middle' }, part.name.slice(0, 16));
    group.addEventListener('click', () => onChoose(part.name, false));
  }
}

// Draws every vessel once, and returns a function that colours them and marks the chosen probe.
function drawNetwork(svg, network, onChoose, onChooseElement) {
  const WIDTH = 600, HEIGHT = 540, MARGIN = network.compartments.length ? 28 : 14, vessels = network.vessels;
  const parts = [...vessels, ...network.links, ...network.compartments];
  const labelled = !network.hasCoordinates && network.rows <= 50 && vessels.some(vessel => vessel.isLeaf);
  const xs = parts.flatMap(v => v.x), ys = parts.flatMap(v => v.y), left = Math.min(...xs), top = Math.max(...ys);
  const height = network.hasCoordinates ? HEIGHT : Math.min(HEIGHT, 60 * network.rows + (network.links.length ? 120 : 0));
  let scaleX = (WIDTH - 2 * MARGIN - (labelled ? 100 : 0)) / (Math.max(...xs) - left || 1);
  let scaleY = (height - 2 * MARGIN) / (top - Math.min(...ys) || 1);
  if (network.hasCoordinates) scaleX = scaleY = Math.min(scaleX, scaleY);
  const widest = Math.max(...vessels.map(v => v.radius)), thickest = network.rows > 100 ? 5 : 11;
  svg.setAttribute('viewBox', `0 0 ${WIDTH} ${height}`);
  const place = part => part.x.map((x, i) => [MARGIN + (x - left) * scaleX, MARGIN + (top - part.y[i]) * scaleY]);
  const drawn = [...vessels].sort((a, b) => (a.probe >= 0) - (b.probe >= 0)).map(vessel => {
    const points = place(vessel);
    const width = Math.max(vessel.probe >= 0 && vessels.length < 200 ? 4 : 0.8, thickest * (vessel.radius / widest) ** 0.7);
    const group = shape(svg, 'g', { 'data-probe': vessel.probe });
    shape(group, 'title', {}, vessel.name);
    const halo = shape(group, 'polyline', { points: points.join(' '), 'stroke-width': width + 6, stroke: 'transparent' });
    if (vessel.isVein) shape(group, 'polyline', { points: points.join(' '), 'stroke-width': width + 2, class: 'vein' });
    const line = shape(group, 'polyline', { points: points.join(' '), 'stroke-width': width });
    if (labelled && vessel.isLeaf) shape(group, 'text', { x: points.at(-1)[0] + 8, y: points.at(-1)[1] + 3 }, vessel.name.slice(0, 26));
    group.addEventListener('click', () => onChoose(vessel));
    return { vessel, halo, line };
  });
  drawElements(svg, network, place, onChooseElement);
  return (shareOfProbe, chosen) => drawn.forEach(({ vessel, halo, line }) => {
    const share = vessel.probe >= 0 ? shareOfProbe(vessel.probe) : null;
    line.setAttribute('stroke', share === null ? '#c9ced6' : colourAt(share));
    halo.setAttribute('stroke', vessel.probe === chosen ? '#e4572e' : 'transparent');
  });
}
