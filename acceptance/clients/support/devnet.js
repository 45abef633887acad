import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { HDNodeWallet, Wallet, ZeroHash, encodeRlp } from 'ethers';

const GALATA = fileURLToPath(new URL('../../../galata', import.meta.url));
const FIRST_PORT = Number(process.env.CLIENTS_PORT ?? 21000);
const MNEMONIC = 'test test test test test test test test test test test junk';
const PATIENCE_MILLIS = 120_000;

const root = mkdtempSync(join(tmpdir(), 'galata-clients-'));
const processes = [];

export const newFolder = (name) => mkdtempSync(join(root, `${name}-`));

export async function rpc(url, method, ...params) {
  const response = await fetch(url, { method: 'POST', body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }) });
  const { result, error } = await response.json();
  if (error) throw new Error(`${method}: ${error.message}`);
  return result;
}

/** Polls until the probe gives something. */
export async function eventually(what, probe) {
  for (const deadline = Date.now() + PATIENCE_MILLIS; Date.now() < deadline; await sleep(200)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`gave up waiting for ${what}`);
}

/** The default devnet, where gas is free: once with empty accounts, and once with its development accounts. */
export async function freeGasDevnet() {
  const chain = await devnet([]);
  let used = 0;
  const developmentKey = () => HDNodeWallet.fromPhrase(MNEMONIC, '', `m/44'/60'/0'/0/${used++}`).privateKey;
  return {
    empty: { ...chain, name: 'free gas, empty account', hasNoEther: true, newKey: () => Wallet.createRandom().privateKey },
    funded: { ...chain, name: 'free gas, funded account', newKey: developmentKey },
  };
}

/** One validator, a base fee that starts at 1 gwei, and funded accounts. */
export async function baseFeeDevnet() {
  const folder = newFolder('genesis');
  const [validator, ...accounts] = Array.from({ length: 16 }, () => Wallet.createRandom());
  const genesis = {
    config: { chainId: 2026, londonBlock: 0, osakaTime: 0, ibft2: { blockperiodseconds: 1, requesttimeoutseconds: 4 } },
    gasLimit: '30000000',
    difficulty: '0x1',
    extraData: encodeRlp([ZeroHash, [validator.address], '0x', '0x00000000', []]),
    alloc: Object.fromEntries(accounts.map(({ address }) => [address, { balance: String(10n ** 20n) }])),
  };
  writeFileSync(join(folder, 'genesis.json'), JSON.stringify(genesis));
  writeFileSync(join(folder, 'key'), validator.privateKey, { mode: 0o600 });
  const chain = await devnet(['--genesis', join(folder, 'genesis.json'), '--key', join(folder, 'key')]);
  return { ...chain, name: 'base fee', causeBlock: async () => {}, newKey: () => accounts.pop().privateKey };
}

export async function stopAll() {
  await Promise.all(
    processes.map(({ child, ended }) => {
      child.kill('SIGTERM');
      return ended;
    }),
  );
  rmSync(root, { recursive: true, force: true });
}

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => stopAll().finally(() => process.exit(1)));
}

async function devnet(options) {
  const port = await claimPorts();
  const data = newFolder('devnet');
  const url = await start(['devnet', '--data', data, ...options], port);
  await eventually('the first block', async () => Number(await rpc(url, 'eth_blockNumber')) > 0);
  const joining = ['node', '--genesis', join(data, 'genesis.json'), '--peer', `127.0.0.1:${port + 200}`];
  return {
    url,
    socketUrl: url.replace('http', 'ws'),
    // A default devnet makes blocks on demand.
    causeBlock: async () => {
      const free = { type: 0, chainId: 1337, gasLimit: 21000, gasPrice: 0, to: Wallet.createRandom().address };
      await rpc(url, 'eth_sendRawTransaction', await Wallet.createRandom().signTransaction(free));
    },
    startLateNode: () => start([...joining, '--data', newFolder('late')], port + 5),
  };
}

async function start(command, port) {
  const url = `http://127.0.0.1:${port}`;
  const child = spawn(GALATA, [...command, '--rpc-port', port], { stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  processes.push({ child, ended: once(child, 'exit') });
  await eventually(`galata ${command[0]}`, () => {
    if (child.exitCode !== null || child.signalCode) throw new Error(`galata ${command[0]} ended:\n${output}`);
    return rpc(url, 'eth_chainId').catch(() => false);
  });
  return url;
}

/** Nine ports, and those 100 to 400 above them. Holding a tenth keeps other runs off them. */
async function claimPorts() {
  for (let port = FIRST_PORT; port < FIRST_PORT + 100; port += 10) {
    const marker = createServer().unref().listen(port + 9, '127.0.0.1');
    if (await once(marker, 'listening').catch(() => false)) return port;
  }
  throw new Error(`no free ports from ${FIRST_PORT}; set CLIENTS_PORT`);
}
