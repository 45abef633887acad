// What is being looked at stands in the URL's fragment, so links, the back button and bookmarks all work.
import { html, link } from './dom.js';
import { asText, count, ether } from './format.js';

const dialog = document.querySelector('#found');

const bytes = (hex, size = 0) => {
  const text = asText(hex);
  const cut = size > hex.length / 2 - 1 && html('small', {}, `the start of ${count(size)} bytes`);
  return [text && html('q', {}, text), html('code', {}, hex), cut];
};

const DESCRIPTIONS = {
  block: (block) => ({
    title: `Block ${count(block.number)}`,
    Hash: html('code', {}, block.hash),
    Parent: block.number > 0 && link(block.parent),
    Time: new Date(block.timestamp * 1000).toUTCString(),
    Proposer: link(block.proposer),
    Round: count(block.round),
    Gas: `${count(block.gasUsed)} of ${count(block.gasLimit)}`,
    Vanity: /[^0x]/.test(block.vanity) && bytes(block.vanity),
    Vote: block.vote && [`to ${block.vote.add ? 'add' : 'drop'} `, link(block.vote.subject)],
    Transactions: [
      count(block.transactionCount),
      block.transactionCount > block.transactions.length && `, of which the first ${block.transactions.length}:`,
      html('ol', {}, block.transactions.map((hash) => html('li', {}, link(hash)))),
    ],
  }),
  transaction: ({ outcome, ...transaction }) => ({
    title: 'Transaction',
    Hash: html('code', {}, transaction.hash),
    Status: outcome ? (outcome.succeeded ? 'Succeeded' : 'Failed') : 'Waiting in the pool',
    Block: outcome && link(outcome.block, count(outcome.block)),
    From: link(transaction.from),
    To: transaction.to ? link(transaction.to) : 'A new contract',
    Created: outcome?.created && link(outcome.created),
    Value: ether(transaction.value),
    Nonce: count(transaction.nonce),
    'Gas used': outcome && count(outcome.gasUsed),
    Logs: outcome && count(outcome.logs),
    Input: transaction.inputSize > 0 && bytes(transaction.input, transaction.inputSize),
  }),
  address: (account) => ({
    title: account.validator ? 'Validator' : account.codeSize > 0 ? 'Contract' : 'Account',
    Address: html('code', {}, account.address),
    Balance: ether(account.balance),
    Nonce: count(account.nonce),
    Code: account.codeSize > 0 && `${count(account.codeSize)} bytes`,
  }),
};

async function describe(query) {
  try {
    const response = await fetch(`search?${new URLSearchParams({ q: query })}`);
    const found = await response.json();
    return response.ok ? DESCRIPTIONS[found.kind](found) : { title: 'Nothing found', Search: query, Why: found.message };
  } catch {
    return { title: 'The node did not answer', Search: query };
  }
}

async function follow() {
  const fragment = location.hash;
  const [query] = new URLSearchParams(fragment.slice(1)).keys();
  if (!query) return dialog.close();
  const { title, ...fields } = await describe(query);
  if (location.hash !== fragment) return;
  const present = Object.entries(fields).filter(([, value]) => value);
  dialog.querySelector('h2').textContent = title;
  dialog.querySelector('dl').replaceChildren(...present.flatMap(([name, value]) => [html('dt', {}, name), html('dd', {}, value)]));
  if (!dialog.open) dialog.showModal();
}

function leave() {
  location.hash = '';
}

export function startSearch() {
  document.querySelector('#search').addEventListener('submit', (event) => {
    event.preventDefault();
    // The page itself writes block numbers with commas.
    location.hash = encodeURIComponent(event.target.q.value.trim().replaceAll(',', ''));
  });
  dialog.querySelector('button').addEventListener('click', leave);
  dialog.addEventListener('cancel', leave);
  addEventListener('hashchange', follow);
  follow();
}
