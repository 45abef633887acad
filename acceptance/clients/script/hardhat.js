import { network } from 'hardhat';

const { ethers } = await network.connect();
const token = await (await ethers.deployContract('Token')).waitForDeployment();
await (await token.transfer(process.env.RECIPIENT, 7)).wait();
console.log(token.target);
