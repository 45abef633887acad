// The validators in a ring around the round that they are deciding.
import { show, svg } from './dom.js';
import { brief, colourOf, count, duration } from './format.js';

const RADIUS = 118;
const MOST_LABELLED = 12;

export function showRound(status, consensus) {
  const total = status.validators.length;
  const seats = status.validators.map((address, i) => {
    const angle = (2 * Math.PI * (i + 0.5)) / total;
    return {
      address,
      x: RADIUS * Math.sin(angle),
      y: -RADIUS * Math.cos(angle),
      colour: colourOf(address, status.validators),
      part: partOf(address, status, consensus),
      proposes: address === consensus.proposer,
    };
  });
  const timeout = consensus.timeoutMillis === null ? '' : `times out in ${duration(consensus.timeoutMillis)}`;
  show(
    '#round svg',
    svg('circle', { class: 'orbit', r: RADIUS }),
    presence(seats, status.halted),
    svg('text', { class: 'caption', y: -36 }, 'height'),
    svg('text', { class: 'height', y: -7 }, count(consensus.height)),
    svg('text', { class: 'number', y: 14 }, `round ${consensus.round}`),
    svg('text', { class: 'phase', y: 31 }, consensus.phase.replaceAll('-', ' ')),
    svg('text', { class: 'caption', y: 47 }, timeout),
    seats.map((each) => seat(each, total)),
  );
}

function partOf(address, status, consensus) {
  if (status.silent.includes(address)) return 'silent';
  if (consensus.committed.includes(address)) return 'committed';
  if (consensus.prepared.includes(address)) return 'prepared';
  return consensus.roundChanges.includes(address) ? 'round-change' : 'present';
}

/** A band that is broken beside each silent validator, and red if the chain is halted. */
function presence(seats, halted) {
  const share = 360 / seats.length;
  const gap = Math.min(5, share / 4);
  return seats.map(({ part }, i) =>
    svg('circle', {
      class: part === 'silent' ? 'presence' : `presence ${halted ? 'short' : 'enough'}`,
      r: 82,
      pathLength: 360,
      'stroke-dasharray': `${share - gap} 360`,
      transform: `rotate(${i * share + gap / 2 - 90})`,
    }),
  );
}

function seat({ address, x, y, colour, part, proposes }, total) {
  const size = Math.min(19, 270 / total);
  const roles = [...(proposes ? ['proposer'] : []), part.replace('-', ' ')];
  const label = { x: x < -1 ? -size - 11 : size + 11, 'text-anchor': x < -1 ? 'end' : 'start' };
  return svg(
    'a',
    { href: `#${address}`, class: `seat ${part}`, transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})` },
    svg('title', {}, `${address}: ${roles.join(', ')}`),
    svg('circle', { class: proposes ? 'halo proposer' : 'halo', r: size + Math.min(5, size / 3) }),
    svg('circle', { class: 'face', r: size, fill: colour }),
    total <= MOST_LABELLED && [
      svg('text', { class: 'initials', y: 4.5 }, address.slice(2, 4)),
      svg('text', { ...label, class: 'address', y: -2 }, brief(address)),
      ...roles.map((role, i) => svg('text', { ...label, class: role === 'proposer' ? 'proposes' : 'role', y: 13 + 13 * i }, role)),
    ],
  );
}
