import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, test } from 'node:test';
import { baseFeeDevnet, eventually, freeGasDevnet, rpc, stopAll } from './support/devnet.js';
import { bytecode } from './support/token.js';
import { ethers } from './tests/ethers.js';
import { cast, forge } from './tests/foundry.js';
import { hardhat } from './tests/hardhat.js';
import { viem } from './tests/viem.js';

const WEB3J_COPY = new URL('../src/test/resources/io/galata/node/rpc/Token.bin', import.meta.url);

async function lateNodeAgrees(chain) {
  const head = await rpc(chain.url, 'eth_getBlockByNumber', 'latest', false);
  const late = await chain.startLateNode();
  const synced = await eventually('the late node', () => rpc(late, 'eth_getBlockByNumber', head.number, false));
  assert.deepEqual([synced.hash, synced.stateRoot], [head.hash, head.stateRoot]);

  // The root in a header proves little unless the node has the state under it.
  const [{ address: token }] = await rpc(chain.url, 'eth_getLogs', { fromBlock: 'earliest' });
  const proof = (url) => rpc(url, 'eth_getProof', token, ['0x2'], head.number);
  assert.deepEqual(await proof(late), await proof(chain.url));
}

after(async () => {
  await stopAll();
  // A client that failed may have left a timer running.
  setTimeout(() => process.exit(), 2000).unref();
});

test('clients', { concurrency: true, timeout: 600_000 }, async (all) => {
  const [{ empty, funded }, baseFee] = await Promise.all([freeGasDevnet(), baseFeeDevnet()]);

  // The clients mostly wait for blocks, so they run at once. Each takes its chains in turn, and so compiles once.
  async function use(client, ...chains) {
    for (const chain of chains) await all.test(`${client.name}: ${chain.name}`, (t) => client(chain, t));
  }
  await Promise.all([
    use(ethers, empty, baseFee),
    use(viem, empty, baseFee).then(() => all.test('a late node reaches the same state', () => lateNodeAgrees(empty))),
    use(cast, empty, funded, baseFee),
    use(forge, empty, funded, baseFee),
    use(hardhat, empty, baseFee),
  ]);
});

test("Web3j's test deploys the same token", () => {
  assert.equal(readFileSync(WEB3J_COPY, 'utf8').trim(), bytecode);
});
