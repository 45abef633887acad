import assert from 'node:assert/strict';
import { it } from 'node:test';

export function haltedNetwork(network, tab) {
  const killed = [];
  const kill = async (node) => {
    const { address } = await network.get(node, 'status');
    killed.push(address.slice(0, 10));
    network.kill(node);
    return address;
  };

  it('warns when one more loss would halt the chain, and counts missed turns', async () => {
    const lost = await kill(3);
    await tab.sees('#banner.warning', `1 of 4 validators is silent (${killed[0]}), and it can lose no more`);

    // The timer shows while the lost validator has its turn, and that comes round again until it has been seen.
    let seen = false;
    await Promise.all([
      tab.sees('#round:has(.silent .proposer) .caption', 'times out in').finally(() => (seen = true)),
      network.until('its turn', () => network.transact({ to: lost }).then(() => seen)),
    ]);
    await tab.sees('#validators tr:has(.warning)', killed[0]);
  });

  it('says who is silent and how many are needed, though the chain is idle', async () => {
    await kill(2);
    killed.sort();

    await tab.sees('#banner.bad', `2 of 4 validators are silent (${killed.join(', ')}), and 1 more is needed for a quorum of 3.`);
    assert.deepEqual(await tab.texts('#round .silent .address'), killed);
    assert.equal(await tab.page.title(), 'Halted · Galata');
  });

  it('shows the round that waits for a quorum, and the transaction that waits for a block', async () => {
    const hash = await network.send({ to: `0x${'00'.repeat(20)}` });

    await tab.sees('#round .phase', 'awaiting round changes');
    await tab.page.locator('#round .seat.round-change').nth(1).waitFor();
    await tab.screenshot('halted');
    assert.equal((await tab.search(hash)).Status, 'Waiting in the pool');
    await tab.closeResult();
  });

  it('says so when its own node is gone', async () => {
    await kill(0);

    await tab.sees('#banner.bad', 'This node does not answer');
  });
}
