// The validators in a ring around the round that they are deciding.
import { colourOf, show, svg } from './dom.js';
import { brief, count, duration } from './format.js';

const RADIUS = 118;
const MOST_LABELLED = 12;

export function showRound(status, consensus) {
  const total = status.validators.length;
  const seats = status.validators.map((address, i) => {
    const angle = (2 * Math.PI * (i + 0.5)) / total;
    return { address, x: RADIUS * Math.sin(angle), y: -RADIUS * Math.cos(angle), part: partOf(address, status, consensus) };
  });
  const timeout = consensus.timeoutMillis === null ? '' : `times out in ${duration(consensus.timeoutMillis)}`;
  show(
    '#round svg',
    svg('circle', { class: 'orbit', r: RADIUS }),
    presence(total - status.silent.length, status),
    svg('text', { class: 'caption', y: -36 }, 'height'),
    svg('text', { class: 'height', y: -7 }, count(consensus.height)),
    svg('text', { class: 'number', y: 14 }, `round ${consensus.round}`),
    svg('text', { class: 'phase', y: 31 }, consensus.phase.replaceAll('-', ' ')),
    svg('text', { class: 'caption', y: 47 }, timeout),
    seats.map((each) => seat(each, each.address === consensus.proposer, each.address === status.address, total)),
  );
}

function partOf(address, status, consensus) {
  if (status.silent.includes(address)) return 'silent';
  if (consensus.committed.includes(address)) return 'committed';
  if (consensus.prepared.includes(address)) return 'prepared';
  return consensus.roundChanges.includes(address) ? 'round-change' : 'present';
}

/** A segment for each validator, lit for each that is present, and a mark where they make a quorum. */
function presence(present, { validators, quorum, halted }) {
  const radius = 82;
  const share = 360 / validators.length;
  const gap = Math.min(5, share / 4);
  const segments = validators.map((address, i) =>
    svg('circle', {
      class: i >= present ? 'absent' : halted ? 'short' : 'enough',
      r: radius,
      pathLength: 360,
      'stroke-dasharray': `${share - gap} 360`,
      transform: `rotate(${i * share + gap / 2 - 90})`,
    }),
  );
  const mark = svg('path', { d: `M0 ${-radius - 5}l-4 -8h8z`, transform: `rotate(${quorum * share})` });
  const title = svg('title', {}, `${present} present; the mark is the quorum of ${quorum}`);
  return svg('g', { class: 'presence' }, title, segments, mark);
}

function seat({ address, x, y, part }, proposes, isSelf, total) {
  const size = Math.min(19, 270 / total);
  const role = [proposes && 'proposer', (part !== 'present' || !proposes) && part.replace('-', ' ')].filter(Boolean).join(', ');
  const label = { x: x < -1 ? -size - 11 : size + 11, 'text-anchor': x < -1 ? 'end' : 'start' };
  return svg(
    'a',
    { href: `#${address}`, class: `seat ${part}`, transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})` },
    svg('title', {}, `${address}${isSelf ? ' (this node)' : ''}: ${role}`),
    svg('circle', { class: proposes ? 'halo proposer' : 'halo', r: size + Math.min(5, size / 3) }),
    svg('circle', { class: 'face', r: size, fill: colourOf(address) }),
    total <= MOST_LABELLED && [
      svg('text', { class: 'initials', y: 4.5 }, address.slice(2, 4)),
      svg('text', { ...label, class: 'address', y: -2 }, brief(address)),
      svg('text', { ...label, class: 'role', y: 13 }, role),
    ],
  );
}
