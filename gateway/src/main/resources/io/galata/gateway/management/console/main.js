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
  'database-refusing': ['Database refuses', 'bad'],
  'database-in-use': ['Database in use', 'bad'],
  'blocks-lost': ['Blocks lost', 'bad'],
  'key-in-use': ['Key in use', 'bad'],
  'refusing-blocks': ['Stuck', 'bad'],
  'sync-stalled': ['Stuck', 'bad'],
  'sitting-out': ['Not signing', 'bad'],
  'refusing-proposals': ['Not signing', 'bad'],
  'peering-refused': ['Refused', 'bad'],
  'clock-wrong': ['Wrong clock', 'warning'],
  'cannot-build': ['Not proposing', 'warning'],
};

const FAILING = ['Failing', 'bad'];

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

function showStatus({ state, reason, evidence }) {
  const [headline, kind] = HEADLINES[state] ?? FAILING;
  const caught = evidence.map((proof) => ` ${brief(proof.validator)} signed twice at height ${count(proof.height)}.`);
  showBanner([headline, caught.length > 0 && kind === 'good' ? 'warning' : kind], reason + caught.join(''));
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
  // The status answers even when the actors behind the rest do not.
  const [status, rest] = await Promise.all([
    get('status').catch(() => null),
    Promise.all(['consensus', 'activity', 'validators'].map(get)).catch(() => null),
  ]);
  document.querySelector('main').classList.toggle('stale', !status || !rest);
  if (!status) return showBanner(['No answer', 'bad'], 'This node does not answer. What is shown is the last that it said.');
  showStatus(status);
  if (!rest) return;
  const [consensus, activity, validators] = rest;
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
