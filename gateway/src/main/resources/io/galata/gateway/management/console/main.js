import { rates, showChart } from './chart.js';
import { html, link, show } from './dom.js';
import { brief, count, duration } from './format.js';
import { showRound } from './round.js';
import { startSearch } from './search.js';
import { showBlocks, showValidators } from './tables.js';

const REFRESH_MILLIS = 500;
const PATIENCE_MILLIS = 6000;
const FIGURES_SECONDS = 10;

const HEADLINES = {
  healthy: ['Live', 'good'],
  degraded: ['Degraded', 'warning'],
  starting: ['Starting', 'warning'],
  syncing: ['Syncing', 'warning'],
  isolated: ['Cut off', 'bad'],
  'no-quorum': ['Halted', 'bad'],
  stalled: ['Halted', 'bad'],
  'database-away': ['No database', 'bad'],
  'chain-failing': ['Failing', 'bad'],
};

async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(PATIENCE_MILLIS) });
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  return response.json();
}

function showBanner([headline, kind], reason) {
  document.querySelector('#banner').className = kind;
  document.title = `${headline} · Galata`;
  show('#banner', html('strong', {}, headline), html('span', {}, reason));
}

function showFigures(status, activity) {
  const second = Math.floor(activity.now / 1000);
  const { throughput, blockTime } = rates(activity.seconds, second - FIGURES_SECONDS, second);
  const total = status.validators.length;
  const figures = [
    ['Last block', count(status.head.number)],
    ['Block time', blockTime === null ? '–' : duration(blockTime)],
    ['Throughput', count(throughput < 10 ? throughput : Math.round(throughput)), 'tx/s'],
    ['In the pool', count(activity.pending + activity.queued)],
    ['Validators', `${total - status.silent.length} of ${total}`, `quorum ${status.quorum}`],
    ['Peers', count(status.peers)],
  ];
  const figure = ([name, value, unit]) =>
    html('div', {}, html('dt', {}, name), html('dd', {}, value, unit && html('small', {}, unit)));
  show('#figures', figures.map(figure));
}

async function refresh() {
  const answers = await Promise.all(['status', 'consensus', 'activity', 'validators'].map(get)).catch(() => null);
  document.querySelector('main').classList.toggle('stale', !answers);
  if (!answers) return showBanner(['No answer', 'bad'], 'This node does not answer. What is shown is the last that it said.');
  const [status, consensus, activity, validators] = answers;
  showBanner(HEADLINES[status.state], status.reason);
  show('#node', status.validator ? 'validator ' : 'standard node ', link(status.address, brief(status.address)));
  showFigures(status, activity);
  showRound(status, consensus);
  showChart(activity);
  showValidators(validators, status, activity.now);
  showBlocks(consensus.timeline, status, activity.now);
}

/** A tab that nobody looks at asks the node for nothing. */
function keepRefreshing() {
  refresh().finally(() => setTimeout(requestAnimationFrame, REFRESH_MILLIS, keepRefreshing));
}

startSearch();
keepRefreshing();
