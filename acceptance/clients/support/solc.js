#!/usr/bin/env node
// Lets forge use the solc from npm, in place of one that it would download.
import { text } from 'node:stream/consumers';
import solcPackage from 'solc/package.json' with { type: 'json' };

if (process.argv.includes('--version')) {
  console.log(`solc, the solidity compiler commandline interface\nVersion: ${solcPackage.version}`);
} else {
  const { default: solc } = await import('solc');
  console.log(solc.compile(await text(process.stdin)));
}
