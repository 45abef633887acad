// SPDX-License-Identifier: Apache-2.0
pragma solidity ^0.8.20;

import {Token} from "../contracts/Token.sol";

interface Vm {
    function startBroadcast() external;
}

contract Deploy {
    function run(address recipient) external {
        Vm(address(uint160(uint256(keccak256("hevm cheat code"))))).startBroadcast();
        new Token().transfer(recipient, 7);
    }
}
