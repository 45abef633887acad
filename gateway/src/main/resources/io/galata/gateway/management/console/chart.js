// Throughput as bars and block time as a line, from the blocks counted under each timestamp.
import { show, svg } from './dom.js';
import { count, duration } from './format.js';

const BINS = 40;
const PLOT = { left: 52, right: 660, top: 14, bottom: 270 };

// Block time runs from 10 ms to 100 s by powers of ten, so that one idle gap does not flatten the rest.
const timeAt = (share) => 10 ** (1 + 4 * share);
const shareOfTime = (millis) => Math.min(1, Math.max(0, (Math.log10(millis) - 1) / 4));

/** Over the whole seconds from `from` up to `to`. The block time is null if there is no block to time. */
export function rates(seconds, from, to) {
  const inside = seconds.filter(({ timestamp }) => timestamp >= from && timestamp < to);
  const before = seconds.findLast(({ timestamp }) => timestamp < from);
  const [start, ...timed] = before ? [before, ...inside] : inside;
  const sum = (list, field) => list.reduce((total, second) => total + second[field], 0);
  return {
    throughput: sum(inside, 'transactions') / (to - from),
    blockTime: timed.length ? (1000 * (timed.at(-1).timestamp - start.timestamp)) / sum(timed, 'blocks') : null,
  };
}

export function showChart({ now, seconds }) {
  const second = Math.floor(now / 1000);
  const width = Math.min(7, Math.max(1, Math.floor((second - (seconds[0]?.timestamp ?? second)) / BINS)));
  const first = second - (second % width) - BINS * width;
  const bins = Array.from({ length: BINS }, (_, i) => rates(seconds, first + i * width, first + (i + 1) * width));
  const mostThroughput = ceiling(Math.max(4, ...bins.map((bin) => bin.throughput)));
  const step = (PLOT.right - PLOT.left) / BINS;
  const x = (bin) => PLOT.left + bin * step;
  const y = (share) => PLOT.bottom - share * (PLOT.bottom - PLOT.top);
  const points = bins.flatMap(({ blockTime }, i) => (blockTime === null ? [] : [[x(i + 0.5), y(shareOfTime(blockTime))]]));
  show(
    '#chart svg',
    [0, 0.25, 0.5, 0.75, 1].map((share) =>
      svg(
        'g',
        { transform: `translate(0 ${y(share)})` },
        svg('line', { x1: PLOT.left, x2: PLOT.right }),
        svg('text', { class: 'throughput', x: PLOT.left - 8, y: 4, 'text-anchor': 'end' }, count(share * mostThroughput)),
        svg('text', { class: 'block-time', x: PLOT.right + 8, y: 4 }, duration(timeAt(share))),
      ),
    ),
    [0, 10, 20, 30, 40].map((bin) =>
      svg('text', { x: x(bin), y: PLOT.bottom + 22, 'text-anchor': 'middle' }, bin === BINS ? 'now' : `−${(BINS - bin) * width} s`),
    ),
    bins.map(({ throughput }, i) => {
      const top = y(throughput / mostThroughput);
      const title = svg('title', {}, `${count(throughput)} transactions a second`);
      return svg('rect', { x: x(i) + 2, y: top, width: step - 4, height: PLOT.bottom - top, rx: 2 }, title);
    }),
    svg('polyline', { points: points.join(' ') }),
    points.map(([cx, cy]) => svg('circle', { cx, cy, r: 2.5 })),
  );
}

/** The next number whose quarters are round. */
function ceiling(value) {
  const unit = 10 ** Math.floor(Math.log10(value / 4));
  return [1, 2, 3, 4, 5, 6, 8, 10].map((quarter) => 4 * quarter * unit).find((candidate) => candidate >= value);
}
