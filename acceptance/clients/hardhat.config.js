import { fileURLToPath } from 'node:url';
import hardhatEthers from '@nomicfoundation/hardhat-ethers';
import hardhatIgnition from '@nomicfoundation/hardhat-ignition';
import solc from 'solc/package.json' with { type: 'json' };

const { RPC_URL, PRIVATE_KEY, WORK } = process.env;

export default {
  plugins: [hardhatEthers, hardhatIgnition],
  solidity: { version: solc.version, path: fileURLToPath(import.meta.resolve('solc/soljson.js')) },
  paths: { artifacts: `${WORK}/artifacts`, cache: `${WORK}/cache` },
  networks: { galata: { type: 'http', url: RPC_URL, accounts: [PRIVATE_KEY] } },
};
