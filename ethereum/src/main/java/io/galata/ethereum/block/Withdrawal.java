package io.galata.ethereum.block;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;

/** An EIP-4895 credit, in gwei. All three numbers are unsigned. IBFT chains have none. */
public record Withdrawal(long index, long validatorIndex, Address address, long amount) {
    static Withdrawal read(RlpReader in) {
        RlpReader fields = in.list();
        Withdrawal withdrawal = new Withdrawal(
                fields.unsignedScalar(), fields.unsignedScalar(), fields.address(), fields.unsignedScalar());
        fields.end();
        return withdrawal;
    }

    public byte[] encode() {
        return Rlp.list(Rlp.scalar(index), Rlp.scalar(validatorIndex), Rlp.bytes(address), Rlp.scalar(amount));
    }
}
