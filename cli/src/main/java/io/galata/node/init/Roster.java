package io.galata.node.init;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.node.setup.Ports;
import io.galata.node.setup.UserError;
import io.galata.protocol.header.BlsKey;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.sync.PeerSettings;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A new network's validators and where they run: first those whose keys are made here, then the members. */
public final class Roster {
    /** @param key empty for a member */
    record Seat(String name, Member validator, Optional<PrivateKey> key, String host, int rpcPort) {
        String peer() {
            return (host.contains(":") ? "[" + host + "]" : host) + ":"
                    + Ports.from(rpcPort).peer();
        }

        Optional<BlsKey> blsKey() {
            return key.map(BlsKey::of).or(validator::blsKey);
        }
    }

    private static final String THIS_MACHINE = "127.0.0.1";

    private final List<Seat> seats = new ArrayList<>();

    private Roster() {}

    /** @param hosts for the nodes that have none yet; with none at all, every node is on this machine */
    public static Roster of(int size, List<Member> members, List<String> hosts, int firstPort) {
        check(size, members);
        long homeless = size
                - members.stream().filter(member -> member.host().isPresent()).count();
        boolean isLocal = hosts.isEmpty() && homeless == size;
        if (!isLocal && hosts.size() != homeless) {
            throw new UserError(
                    "--host needs a name for each node without one, which makes " + homeless + ", not " + hosts.size());
        }
        Iterator<String> spare = (isLocal ? Collections.nCopies(size, THIS_MACHINE) : hosts)
                .stream().map(Hosts::check).iterator();
        Roster roster = new Roster();
        Stream.generate(() -> PrivateKey.generate(new SecureRandom()))
                .limit(size - members.size())
                .forEach(key -> roster.seat(
                        new Member(key.address(), Optional.empty(), Optional.empty()),
                        Optional.of(key),
                        spare.next(),
                        firstPort));
        members.forEach(
                member -> roster.seat(member, Optional.empty(), member.host().orElseGet(spare::next), firstPort));
        if (roster.seats.stream()
                        .map(seat -> PeerSettings.isLoopback(seat.host()))
                        .distinct()
                        .count()
                > 1) {
            throw new UserError("some hosts are loopback, where the others cannot reach them");
        }
        return roster;
    }

    public ValidatorSet validators() {
        return new ValidatorSet(addresses());
    }

    List<Address> addresses() {
        return seats.stream().map(seat -> seat.validator().address()).toList();
    }

    List<Seat> seats() {
        return Collections.unmodifiableList(seats);
    }

    /** Nodes that share a machine take consecutive ports. */
    private void seat(Member validator, Optional<PrivateKey> key, String host, int firstPort) {
        long port = firstPort
                + seats.stream()
                        .filter(seat -> seat.host().equals(host) || PeerSettings.isLoopback(host))
                        .count();
        if (firstPort < 1 || port + Ports.from(0).database() > 0xffff) {
            throw new UserError(
                    "the ports that follow from --rpc-port " + firstPort + " are not all between 1 and 65535");
        }
        seats.add(new Seat("node-" + seats.size(), validator, key, host, (int) port));
    }

    private static void check(int size, List<Member> members) {
        if (size < 1 || size > Ports.STRIDE) {
            throw new UserError("a new network has 1 to " + Ports.STRIDE + " validators, not " + size);
        }
        if (size < members.size()) {
            throw new UserError("--validators " + size + " is fewer than the " + members.size() + " members");
        }
        Set<Address> seen = new HashSet<>();
        for (Member member : members) {
            if (!seen.add(member.address())) {
                throw new UserError("the member " + member.address() + " is listed twice");
            }
        }
    }
}
