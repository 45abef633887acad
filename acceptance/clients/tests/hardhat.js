import assert from 'node:assert/strict';
import { Wallet } from 'ethers';
import { newFolder } from '../support/devnet.js';
import { balanceOf, run } from '../support/tools.js';

const work = newFolder('hardhat');

export async function hardhat(chain) {
  const owner = new Wallet(chain.newKey());
  const env = {
    RPC_URL: chain.url,
    PRIVATE_KEY: owner.privateKey,
    RECIPIENT: Wallet.createRandom().address,
    WORK: work,
    // No prompts and no telemetry.
    CI: 'true',
    HARDHAT_IGNITION_CONFIRM_DEPLOYMENT: 'false',
    HARDHAT_IGNITION_CONFIRM_RESET: 'false',
  };
  const deploy = async (...args) =>
    (await run('hardhat', [...args, '--network', 'galata'], env)).match(/0x[0-9a-f]{40}$/im)[0];

  const token = await deploy('ignition', 'deploy', '--reset', '--build-profile', 'default', 'ignition/modules/Token.js');
  assert.equal(await balanceOf(chain, token, owner.address), 1000n);
  assert.equal(await balanceOf(chain, await deploy('run', 'script/hardhat.js'), env.RECIPIENT), 7n);
}
