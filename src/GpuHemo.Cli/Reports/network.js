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

// Draws every vessel once, and returns a function that colours them and marks the chosen probe.
function drawNetwork(svg, network, onChoose) {
  const WIDTH = 600, HEIGHT = 540, MARGIN = 14, vessels = network.vessels;
  const labelled = !network.hasCoordinates && network.rows <= 50;
  const xs = vessels.flatMap(v => v.x), ys = vessels.flatMap(v => v.y), left = Math.min(...xs), top = Math.max(...ys);
  const height = network.hasCoordinates ? HEIGHT : Math.min(HEIGHT, 60 * network.rows);
  let scaleX = (WIDTH - 2 * MARGIN - (labelled ? 100 : 0)) / (Math.max(...xs) - left || 1);
  let scaleY = (height - 2 * MARGIN) / (top - Math.min(...ys) || 1);
  if (network.hasCoordinates) scaleX = scaleY = Math.min(scaleX, scaleY);
  const widest = Math.max(...vessels.map(v => v.radius)), thickest = network.rows > 100 ? 5 : 11;
  svg.setAttribute('viewBox', `0 0 ${WIDTH} ${height}`);
  const drawn = [...vessels].sort((a, b) => (a.probe >= 0) - (b.probe >= 0)).map(vessel => {
    const points = vessel.x.map((x, i) => [MARGIN + (x - left) * scaleX, MARGIN + (top - vessel.y[i]) * scaleY]);
    const width = Math.max(vessel.probe >= 0 && vessels.length < 200 ? 4 : 0.8, thickest * (vessel.radius / widest) ** 0.7);
    const group = shape(svg, 'g', { 'data-probe': vessel.probe });
    shape(group, 'title', {}, vessel.name);
    const halo = shape(group, 'polyline', { points: points.join(' '), 'stroke-width': width + 6, stroke: 'transparent' });
    const line = shape(group, 'polyline', { points: points.join(' '), 'stroke-width': width });
    if (labelled && vessel.isLeaf) shape(group, 'text', { x: points.at(-1)[0] + 8, y: points.at(-1)[1] + 3 }, vessel.name.slice(0, 26));
    group.addEventListener('click', () => onChoose(vessel));
    return { vessel, halo, line };
  });
  return (shareOfProbe, chosen) => drawn.forEach(({ vessel, halo, line }) => {
    const share = vessel.probe >= 0 ? shareOfProbe(vessel.probe) : null;
    line.setAttribute('stroke', share === null ? '#c9ced6' : colourAt(share));
    halo.setAttribute('stroke', vessel.probe === chosen ? '#e4572e' : 'transparent');
  });
}
