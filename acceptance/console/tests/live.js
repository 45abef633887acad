import assert from 'node:assert/strict';
import { it } from 'node:test';
import { hexlify, parseEther, toUtf8Bytes } from 'ethers';

const BOB = `0x${'b0'.repeat(20)}`;
const CAROL = `0x${'ca'.repeat(20)}`;

export function liveNetwork(network, tab) {
  it('shows an idle chain as live, with its validators', async () => {
    await tab.sees('#banner.good', 'The chain is live, with 4 of 4 validators present');
    await tab.sees('#round .phase', 'awaiting work');
    const validators = await network.rpc(0, 'ibft_getValidatorsByBlockNumber', 'latest');
    const { proposer } = await network.get(0, 'consensus');

    assert.deepEqual(await tab.texts('#round .address'), validators.map((address) => address.slice(0, 10)));
    await tab.sees('#round .seat:has(.proposer)', proposer);
  });

  it('follows new blocks, and charts them', async () => {
    const bars = tab.page.locator('#chart rect:not([height="0"])');
    let receipt;
    await network.until('five bars', async () => {
      await Promise.all(Array.from({ length: 9 }, () => network.send({ to: CAROL })));
      receipt = await network.transact({ to: CAROL });
      return (await bars.count()) >= 5;
    });

    await tab.sees('#blocks tbody tr', receipt.blockHash.slice(0, 10));
    assert.ok((await tab.page.locator('#chart circle').count()) >= 4, 'block times are plotted');
    await tab.sees('#figures div', /Throughput[1-9]/);
    await tab.screenshot('live');
  });

  it('finds a transaction, its block and its recipient', async () => {
    const receipt = await network.transact({ to: BOB, value: parseEther('1234.000000000000000001') });
    const number = Number(receipt.blockNumber);

    const transaction = await tab.search(receipt.transactionHash);
    assert.deepEqual([transaction.Status, transaction.From, transaction.To], ['Succeeded', receipt.from, BOB]);
    await tab.page.getByRole('dialog').getByRole('link', { name: BOB }).click();
    await tab.sees('#found h2', 'Account');
    assert.equal((await tab.result()).Balance, '1,234.000000000000000001 ETH');
    await tab.page.goBack();
    await tab.sees('#found h2', 'Transaction');

    const block = await tab.search(number);
    assert.equal(block.Hash, receipt.blockHash);
    assert.ok(block.Transactions.includes(receipt.transactionHash));
    assert.deepEqual(await tab.search(` ${receipt.blockHash.toUpperCase()} `), block);
    assert.equal((await tab.search(0)).title, 'Block 0');
  });

  it('finds a new contract', async () => {
    const returnsOneByte = '0x60016000f3';
    const receipt = await network.transact({ data: returnsOneByte });

    assert.equal((await tab.search(receipt.transactionHash)).Created, receipt.contractAddress);
    assert.equal((await tab.search(receipt.contractAddress)).title, 'Contract');
  });

  it('says why a search finds nothing', async () => {
    assert.equal((await tab.search(99999999)).Why, 'This node has no block 99999999');
    const nonsense = await tab.search('<b>%&=</b>');
    assert.equal(nonsense.Search, '<b>%&=</b>');
    assert.match(nonsense.Why, /^Search for a block/);
  });

  it('keeps text from the chain as text', async () => {
    const markup = '<img src="/x" onerror="window.ran = true"><script>window.ran = true</script><h2>Merhaba, Köprü</h2>';
    const write = async (text) => (await network.transact({ to: BOB, data: hexlify(toUtf8Bytes(text)) })).transactionHash;

    await tab.search(await write(markup));
    assert.deepEqual(await tab.texts('#found q'), [markup]);
    assert.equal(await tab.page.locator('#found dl :is(img, script, h2)').count(), 0);
    assert.equal(await tab.page.evaluate(() => window.ran), undefined);
    await tab.screenshot('search');

    await tab.search(await write('right to \u202Eleft'));
    assert.deepEqual(await tab.texts('#found q'), []);
    await tab.closeResult();
  });

  it('has the browser itself refuse markup from a string', async () => {
    await assert.rejects(tab.page.evaluate(() => (document.body.innerHTML = '<p>')), /TrustedHTML/);
    const policy = (await fetch(network.management(0))).headers.get('content-security-policy');
    assert.match(policy, /^default-src 'none'/);
    assert.doesNotMatch(policy, /unsafe|\*|https?:|data:/);
  });

  it('shows a vote that has not yet carried', async () => {
    await network.rpc(0, 'ibft_proposeValidatorVote', BOB, true);
    await network.until('the vote', async () => {
      await network.transact({ to: BOB });
      return (await network.get(0, 'validators')).votes.length > 0;
    });

    await tab.sees('#validators li', `votes to add ${BOB.slice(0, 10)}`);
    await network.rpc(0, 'ibft_discardValidatorVote', BOB);
  });

  it('fits a phone', async () => {
    const desktop = tab.page.viewportSize();
    await tab.page.setViewportSize({ width: 390, height: 800 });
    assert.equal(await tab.page.evaluate(() => document.documentElement.scrollWidth), 390);
    await tab.screenshot('phone');
    await tab.page.setViewportSize(desktop);
  });
}
