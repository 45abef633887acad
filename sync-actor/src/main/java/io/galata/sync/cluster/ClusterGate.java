package io.galata.sync.cluster;

import io.galata.ethereum.bytes.Address;
import java.security.cert.Certificate;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * Which certificates may speak to the cluster when only listed nodes may peer. A certificate names no key, so the peer
 * channel shows which one each listed node uses. Safe for any thread.
 */
public final class ClusterGate {
    private final Predicate<Address> listed;
    private final Map<Address, Certificate> certificates = new ConcurrentHashMap<>();

    public ClusterGate(Predicate<Address> listed) {
        this.listed = listed;
    }

    /** Notes the node's certificate. The node must have proved its key on a connection that used it. */
    public void met(Address node, Certificate certificate) {
        if (listed.test(node)) {
            certificates.put(node, certificate);
        }
    }

    boolean admits(Certificate certificate) {
        int hash = certificate.hashCode();
        return certificates.entrySet().stream()
                .anyMatch(known -> known.getValue().hashCode() == hash
                        && known.getValue().equals(certificate)
                        && listed.test(known.getKey()));
    }
}
