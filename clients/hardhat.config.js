import { fileURLToPath } from 'node:url';
import hardhatEthers from '@nomicfoundation/hardhat-ethers';
import hardhatIgnition from '@nomicfoundation/hardhat-ignition';
import solc from 'solc/package.json' with { type: 'json' };

const { RPC_URL, PRIVATE_KEY, WORK } = process.env;

export default {
  plugins: [hardhatEthers, hardhatIgnition],
  solidity: { version: solc.version, path: fileURLToPath(import.meta.resolve('solc/soljson.js')) },
  paths: { artifacts: `${WORK}/artifacts`, cache: `${WORK}/cache` },
  // A block is final at once, and an idle chain would take minutes over the default five.
  ignition: { requiredConfirmations: 1 },
  networks: { galata: { type: 'http', url: RPC_URL, accounts: [PRIVATE_KEY] } },
};
