import assert from 'node:assert/strict';
import {
  ContractFunctionRevertedError,
  InsufficientFundsError,
  createPublicClient,
  createWalletClient,
  http,
  publicActions,
  webSocket,
} from 'viem';
import { generatePrivateKey, privateKeyToAccount, privateKeyToAddress } from 'viem/accounts';
import { eventually } from '../support/devnet.js';
import { abi, bytecode } from '../support/token.js';

export async function viem(chain, test) {
  const account = privateKeyToAccount(chain.newKey());
  const client = createWalletClient({ account, transport: http(chain.url) }).extend(publicActions);
  const socket = createPublicClient({ transport: webSocket(chain.socketUrl, { reconnect: false }) });
  const recipient = privateKeyToAddress(generatePrivateKey());

  const deployed = await client.waitForTransactionReceipt({ hash: await client.deployContract({ abi, bytecode }) });
  const token = { abi, address: deployed.contractAddress };
  const transfer = (amount) => ({ ...token, functionName: 'transfer', args: [recipient, amount] });

  const heard = [new Set(), new Set()];
  const watches = [client, socket].map((watcher, i) =>
    watcher.watchContractEvent({ ...token, onLogs: (logs) => logs.forEach((log) => heard[i].add(log.args.value)) }),
  );
  test.after(async () => {
    watches.forEach((unwatch) => unwatch());
    await socket.getChainId();
    (await socket.transport.getRpcClient()).close();
  });

  // viem does not say when a watch has begun, and blocks on demand can be final before it has.
  await eventually('the watches', async () => {
    await client.writeContractSync({ ...token, functionName: 'approve', args: [recipient, 1n] });
    return heard.every((values) => values.has(1n));
  });

  const receipt = await client.waitForTransactionReceipt({ hash: await client.writeContract(transfer(7n)) });
  assert.equal(receipt.status, 'success');
  assert.equal((await client.writeContractSync(transfer(3n))).status, 'success');
  assert.equal(await client.readContract({ ...token, functionName: 'balanceOf', args: [recipient] }), 10n);

  await assert.rejects(client.writeContract(transfer(5000n)), (error) => {
    const { data } = error.walk((cause) => cause instanceof ContractFunctionRevertedError);
    assert.deepEqual([data.errorName, ...data.args], ['ERC20InsufficientBalance', account.address, 990n, 5000n]);
    return true;
  });
  await assert.rejects(client.sendTransaction({ to: recipient, value: 10n ** 30n }), (error) =>
    Boolean(error.walk((cause) => cause instanceof InsufficientFundsError)),
  );

  const events = await client.getContractEvents({ ...token, eventName: 'Transfer', fromBlock: 'earliest' });
  assert.deepEqual(events.map((event) => event.args.value), [1000n, 7n, 3n]);
  await eventually('the events', () => heard.every((values) => values.has(7n) && values.has(3n)));
}
