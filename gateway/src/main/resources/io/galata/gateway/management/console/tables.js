import { html, link, show, svg } from './dom.js';
import { ago, brief, colourOf, count, duration } from './format.js';

const BLOCKS_SHOWN = 6;

const cell = (...content) => html('td', {}, ...content);
const number = (text, kind = '') => html('td', { class: `number ${kind}` }, text);
const tag = (text, kind = '') => html('span', { class: `tag ${kind}` }, text);

const validator = (address, status) => [
  svg('svg', { class: 'dot', viewBox: '-1 -1 2 2' }, svg('circle', { r: 1, fill: colourOf(address, status.validators) })),
  link(address, brief(address)),
];

export function showBlocks(timeline, status, now) {
  const row = (block) =>
    html(
      'tr',
      {},
      cell(link(block.height, count(block.height))),
      cell(link(block.hash, brief(block.hash))),
      cell(validator(block.proposer, status)),
      number(block.round, block.round > 0 ? 'warning' : ''),
      number(count(block.transactions)),
      number(block.finalisedMillis === null ? '–' : duration(block.finalisedMillis)),
      number(ago(now - block.timestamp * 1000), 'quiet'),
    );
  show('#blocks tbody', timeline.slice(-BLOCKS_SHOWN).reverse().map(row));
}

export function showValidators({ validators, votes, evidence }, status, now) {
  const row = ({ address, silent, lastSeen, missedTurns }) =>
    html(
      'tr',
      {},
      cell(validator(address, status), address === status.address && tag('this node'), silent && tag('silent', 'bad')),
      cell(lastSeen === null ? 'not yet' : ago(now - lastSeen)),
      number(count(missedTurns), missedTurns > 0 ? 'warning' : ''),
    );
  show('#validators tbody', validators.map(row));
  show(
    '#validators ul',
    evidence.map((proof) =>
      html('li', { class: 'bad' }, validator(proof.validator, status), ` signed twice at height ${count(proof.height)}`),
    ),
    votes.map(({ voter, subject, add }) =>
      html('li', {}, validator(voter, status), ` votes to ${add ? 'add' : 'drop'} `, link(subject, brief(subject))),
    ),
  );
}
