import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import solc from 'solc';

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');

// No compiler setting is given, so this is code for solc's default EVM version.
const input = {
  language: 'Solidity',
  sources: { 'Token.sol': { content: read('contracts/Token.sol') } },
  settings: { outputSelection: { 'Token.sol': { Token: ['abi', 'evm.bytecode.object'] } } },
};
const output = JSON.parse(
  solc.compile(JSON.stringify(input), { import: (path) => ({ contents: read(`node_modules/${path}`) }) }),
);
assert.deepEqual(output.errors?.filter((error) => error.severity === 'error') ?? [], []);

const { Token } = output.contracts['Token.sol'];
export const abi = Token.abi;
export const bytecode = `0x${Token.evm.bytecode.object}`;
