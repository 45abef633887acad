import assert from 'node:assert/strict';
import { Wallet, getCreateAddress } from 'ethers';
import { newFolder } from '../support/devnet.js';
import { bytecode } from '../support/token.js';
import { balanceOf, foundry, run } from '../support/tools.js';

const work = newFolder('forge');

// In a type 2 transaction Foundry tips at least 1 wei, whatever the node suggests. An empty account cannot pay that.
const fees = (chain) => (chain.hasNoEther ? ['--legacy'] : []);

export async function cast(chain) {
  const cast = (...args) => run(foundry('cast'), args, { ETH_RPC_URL: chain.url });
  const key = chain.newKey();
  const send = async (...args) => JSON.parse(await cast('send', '--json', '--private-key', key, ...fees(chain), ...args));
  const recipient = Wallet.createRandom().address;

  const token = (await send('--create', bytecode)).contractAddress;
  const { transactionHash } = await send(token, 'transfer(address,uint256)', recipient, '7');

  assert.equal(await cast('call', token, 'balanceOf(address)(uint256)', recipient), '7');
  assert.match(await cast('receipt', transactionHash), /^status +1 \(success\)$/m);
  assert.equal(JSON.parse(await cast('logs', '--json', '--from-block', '0', '--address', token)).length, 2);
  await assert.rejects(send(token, 'transfer(address,uint256)', recipient, '5000'), /0xe450d38c/);
}

export async function forge(chain) {
  const env = { FOUNDRY_OUT: `${work}/out`, FOUNDRY_CACHE_PATH: `${work}/cache`, FOUNDRY_BROADCAST: `${work}/sent` };
  const owner = new Wallet(chain.newKey());
  const sending = ['--broadcast', '--rpc-url', chain.url, '--private-key', owner.privateKey, ...fees(chain)];
  const forge = (...args) => run(foundry('forge'), [...args, ...sending], env);
  const recipient = Wallet.createRandom().address;

  const { deployedTo } = JSON.parse(await forge('create', 'contracts/Token.sol:Token', '--json'));
  assert.equal(await balanceOf(chain, deployedTo, owner.address), 1000n);

  await forge('script', 'script/Deploy.s.sol:Deploy', '--sig', 'run(address)', recipient);
  assert.equal(await balanceOf(chain, getCreateAddress({ from: owner.address, nonce: 1 }), recipient), 7n);
}
