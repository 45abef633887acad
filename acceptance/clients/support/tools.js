import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Interface } from 'ethers';
import { rpc } from './devnet.js';
import { abi } from './token.js';

const home = fileURLToPath(new URL('..', import.meta.url));

/** Gives the standard output, and fails with all the output if the tool does. */
export async function run(program, args, env = {}) {
  try {
    const { stdout } = await promisify(execFile)(program, args, { cwd: home, env: { ...process.env, ...env } });
    return stdout.trim();
  } catch (failure) {
    throw new Error(`${program} ${args[0]} failed:\n${failure.stdout ?? ''}${failure.stderr ?? failure}`);
  }
}

/** The binary itself, because its launcher on npm always exits with 0. */
export function foundry(tool) {
  const arch = process.arch === 'x64' ? 'amd64' : process.arch;
  return `${home}node_modules/@foundry-rs/${tool}-${process.platform}-${arch}/bin/${tool}`;
}

export async function balanceOf(chain, token, holder) {
  const data = new Interface(abi).encodeFunctionData('balanceOf', [holder]);
  return BigInt(await rpc(chain.url, 'eth_call', { to: token, data }, 'latest'));
}
