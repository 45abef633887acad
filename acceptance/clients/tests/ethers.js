import assert from 'node:assert/strict';
import { ContractFactory, JsonRpcProvider, Wallet, WebSocketProvider } from 'ethers';
import { eventually } from '../support/devnet.js';
import { abi, bytecode } from '../support/token.js';

export async function ethers(chain, test) {
  const http = new JsonRpcProvider(chain.url);
  const socket = new WebSocketProvider(chain.socketUrl);
  test.after(() => Promise.all([http.destroy(), socket.destroy()]));
  const wallet = new Wallet(chain.newKey(), http);
  const recipient = Wallet.createRandom().address;

  const token = await new ContractFactory(abi, bytecode, wallet).deploy();
  await token.waitForDeployment();

  const heard = new Map();
  for (const provider of [http, socket]) {
    await token.connect(provider).on('Transfer', (from, to, value) => heard.set(provider, [from, to, value]));
  }
  // on() returns before the node has the subscription.
  const waiting = new Set([http, socket]);
  waiting.forEach((provider) => provider.once('block', () => waiting.delete(provider)));
  await eventually('a block', () => waiting.size === 0 || chain.causeBlock().then(() => false));

  const receipt = await (await token.transfer(recipient, 7)).wait();
  assert.equal(receipt.status, 1);
  assert.equal(await token.balanceOf(recipient), 7n);

  await assert.rejects(token.transfer.staticCall(recipient, 5000), ({ revert }) => {
    assert.deepEqual([revert.name, ...revert.args], ['ERC20InsufficientBalance', wallet.address, 993n, 5000n]);
    return true;
  });
  await assert.rejects(token.transfer(recipient, 7, { nonce: 0 }), { code: 'NONCE_EXPIRED' });
  await assert.rejects(wallet.sendTransaction({ to: recipient, value: 10n ** 30n }), { code: 'INSUFFICIENT_FUNDS' });

  const events = await token.queryFilter(token.filters.Transfer());
  assert.deepEqual(events.map((event) => event.args.value), [1000n, 7n]);
  for (const provider of [http, socket]) {
    await eventually('the event', () => heard.get(provider)?.[2] === 7n);
    assert.deepEqual(heard.get(provider), [wallet.address, recipient, 7n]);
  }
}
