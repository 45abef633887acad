import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { HDNodeWallet } from 'ethers';

export const PATIENCE_MILLIS = 180_000;

export const inProject = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/** A default devnet of four validators, each a process that can be killed. */
export class Network {
  #port = Number(process.env.CONSOLE_PORT ?? 24000);
  #data = mkdtempSync(join(tmpdir(), 'galata-console-'));
  #wallet = HDNodeWallet.fromPhrase(`${'test '.repeat(11)}junk`);
  #nonce = 0;
  #output = '';
  #devnet;
  #ended;

  async start() {
    const command = ['devnet', '--processes', '--data', this.#data, '--rpc-port', this.#port];
    this.#devnet = spawn(inProject('galata'), command, { stdio: ['ignore', 'ignore', 'pipe'] });
    this.#devnet.stderr.on('data', (text) => (this.#output += text));
    this.#ended = once(this.#devnet, 'exit');
    await this.until('a first block', async () => {
      const status = await this.get(0, 'status').catch(() => null);
      return status?.state === 'healthy' && status.head.number > 0;
    });
  }

  async stop() {
    this.#devnet?.kill('SIGTERM');
    await this.#ended;
    rmSync(this.#data, { recursive: true, force: true });
  }

  kill(node) {
    process.kill(Number(readFileSync(join(this.#data, `node-${node}`, 'pid'), 'ascii')), 'SIGKILL');
  }

  management(node) {
    return `http://127.0.0.1:${this.#port + 100 + node}/`;
  }

  async get(node, path) {
    return (await fetch(this.management(node) + path)).json();
  }

  async rpc(node, method, ...params) {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 0, method, params });
    const answer = await (await fetch(`http://127.0.0.1:${this.#port + node}`, { method: 'POST', body })).json();
    if (answer.error) throw new Error(`${method}: ${answer.error.message}`);
    return answer.result;
  }

  /** From the first development account. Gives the transaction's hash. */
  async send(fields) {
    const free = { type: 0, chainId: 1337, gasPrice: 0, gasLimit: 200_000, nonce: this.#nonce++ };
    return this.rpc(0, 'eth_sendRawTransaction', await this.#wallet.signTransaction({ ...free, ...fields }));
  }

  /** Gives the receipt. */
  async transact(fields) {
    const hash = await this.send(fields);
    return this.until('a receipt', () => this.rpc(0, 'eth_getTransactionReceipt', hash));
  }

  async until(what, probe) {
    const deadline = Date.now() + PATIENCE_MILLIS;
    while (Date.now() < deadline && this.#devnet.exitCode === null) {
      const result = await probe();
      if (result) return result;
      await sleep(100);
    }
    const { reason } = await this.get(0, 'status').catch(() => ({ reason: 'Node 0 does not answer.' }));
    throw new Error(`${what} did not come. ${reason}\n${this.#output}`);
  }
}
