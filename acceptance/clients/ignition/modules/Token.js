import { buildModule } from '@nomicfoundation/ignition-core';

export default buildModule('Deploy', (module) => ({ token: module.contract('Token') }));
