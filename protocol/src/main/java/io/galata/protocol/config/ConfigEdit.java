package io.galata.protocol.config;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.fork.Fork;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.Vote;
import io.galata.protocol.validators.ValidatorSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Judges an edit to a running chain's genesis file: it may touch only blocks that do not exist yet. */
public final class ConfigEdit {
    private ConfigEdit() {}

    /** Why the edit is unsafe, if it is. */
    public static Optional<String> refuse(ChainConfig before, ChainConfig after, BlockHeader head) {
        return refuseEvenIfMeant(before, after, head).or(() -> refuseOtherWire(before, after, head));
    }

    /** As {@link #refuse}, but the next block may change its profile or revision: for a node that missed a transition. */
    public static Optional<String> refuseEvenIfMeant(ChainConfig before, ChainConfig after, BlockHeader head) {
        if (head.number() == 0) {
            return Optional.empty();
        }
        Map<String, String> was = history(before, head);
        Map<String, String> is = history(after, head);
        return Stream.concat(was.keySet().stream(), is.keySet().stream())
                .filter(key -> !Objects.equals(was.get(key), is.get(key)))
                .findFirst()
                .map(key ->
                        "%s was %s and is now %s, which changes the rules for blocks that exist (the head is block %d)"
                                .formatted(
                                        key,
                                        was.getOrDefault(key, "not in force"),
                                        is.getOrDefault(key, "not in force"),
                                        head.number()))
                .or(() -> refuseNextHeight(before, after, head));
    }

    /** Refuses another message format for the next block. It would void the Commits for a block that may be final. */
    private static Optional<String> refuseOtherWire(ChainConfig before, ChainConfig after, BlockHeader head) {
        long next = head.number() + 1;
        return head.number() > 0 && changesWire(before, after, next) && !changesValidators(before, after, head)
                ? Optional.of(
                        "the profile or revision of block %d would change while it is being decided".formatted(next))
                : Optional.empty();
    }

    private static boolean changesWire(ChainConfig before, ChainConfig after, long number) {
        ConsensusSettings was = before.consensusAt(number);
        ConsensusSettings is = after.consensusAt(number);
        return was.profile().withoutAggregation() != is.profile().withoutAggregation()
                || was.namesChain() != is.namesChain();
    }

    /** Whether the next block surely gets other validators. An override that lists the present ones is no change. */
    private static boolean changesValidators(ChainConfig before, ChainConfig after, BlockHeader head) {
        return Collections.disjoint(possibleValidators(before, head), possibleValidators(after, head));
    }

    /** The sets of validators that the next block may have. The head does not show whether its vote was carried. */
    private static Set<Set<Address>> possibleValidators(ChainConfig config, BlockHeader head) {
        ExtraData extra = new IbftHeader(head).extra();
        Set<Address> listed = Set.copyOf(config.validatorOverrideAt(head.number() + 1)
                .map(ValidatorSet::members)
                .orElse(extra.validators()));
        Set<Address> voted = new HashSet<>(listed);
        Vote vote = extra.vote();
        if (vote != null && vote.add()) {
            voted.add(vote.subject());
        } else if (vote != null) {
            voted.remove(vote.subject());
        }
        return Set.copyOf(List.of(listed, voted));
    }

    /**
     * Refuses other proposers or BLS keys for the next block, as validators may have signed for it already. An edit
     * that also changes its validators or its message format passes, as that voids those signatures.
     */
    private static Optional<String> refuseNextHeight(ChainConfig before, ChainConfig after, BlockHeader head) {
        long next = head.number() + 1;
        ConsensusSettings was = before.consensusAt(next);
        ConsensusSettings is = after.consensusAt(next);
        boolean voids = changesWire(before, after, next) || changesValidators(before, after, head);
        boolean same = was.profile() == is.profile()
                && was.proposerPolicy() == is.proposerPolicy()
                && was.fairProposer() == is.fairProposer()
                && (!is.profile().aggregatesSignatures() || was.blsKeys().equals(is.blsKeys()));
        return voids || same
                ? Optional.empty()
                : Optional.of("the proposers or signatures of the next block would change while it is being decided;"
                        + " name a later block");
    }

    /** Every rule that has applied to some block so far, by name. */
    private static Map<String, String> history(ChainConfig config, BlockHeader head) {
        Map<String, String> rules = new LinkedHashMap<>();
        rules.put("chainId", config.chainId().toString());
        rules.put("epochlength", Long.toString(config.epochLength()));
        config.contractSizeLimit().ifPresent(limit -> rules.put("contractSizeLimit", Integer.toString(limit)));
        config.stackLimit().ifPresent(limit -> rules.put("evmStackSize", Integer.toString(limit)));
        Fork fork = config.forks().at(head.number(), head.timestamp());
        putForks(rules, config.forks(), fork);
        if (fork.isAtLeast(Fork.LONDON)) {
            rules.put("zeroBaseFee", Boolean.toString(config.zeroBaseFee()));
        }
        if (fork.isAtLeast(Fork.CANCUN) && config.systemCalls() != null) {
            rules.put("the system contracts", config.systemCalls().toString());
        }
        putSettings(rules, "", config.settings());
        putConsensus(rules, "", config.consensus());
        for (Transition transition : config.transitions()) {
            String prefix = "the transition at " + transition.block() + ": ";
            boolean changesSettings = !transition.settings().equals(settingsBefore(config, transition));
            if (changesSettings && config.hasStarted(transition, head.number(), head.timestamp())) {
                putSettings(rules, prefix, transition.settings());
            }
            if (transition.block() <= head.number()
                    && !transition.consensus().equals(config.consensusAt(transition.block() - 1))) {
                putConsensus(rules, prefix, transition.consensus());
            }
            if (transition.validators() != null && transition.block() <= head.number()) {
                rules.put(
                        prefix + "validators", transition.validators().members().toString());
            }
        }
        return rules;
    }

    /** A fork that is not named starts with the next one that is, so naming it there changes nothing. */
    private static void putForks(Map<String, String> rules, ForkSchedule forks, Fork current) {
        for (Fork fork : Fork.values()) {
            Map.Entry<Fork, Long> start = forks.starts().ceilingEntry(fork);
            if (fork != Fork.FRONTIER && start != null && current.isAtLeast(fork)) {
                String unit = start.getKey().isTimed() ? "timestamp " : "block ";
                rules.put("the start of " + fork, start.getValue() == 0 ? "the genesis" : unit + start.getValue());
            }
        }
    }

    private static BlockSettings settingsBefore(ChainConfig config, Transition transition) {
        int index = config.transitions().indexOf(transition);
        return index == 0
                ? config.settings()
                : config.transitions().get(index - 1).settings();
    }

    private static void putSettings(Map<String, String> rules, String prefix, BlockSettings settings) {
        rules.put(prefix + "blockperiodseconds", Long.toString(settings.periodSeconds()));
        rules.put(prefix + "xblockperiodmilliseconds", Long.toString(settings.periodMillis()));
        rules.put(prefix + "blockreward", settings.reward().toString());
        rules.put(prefix + "miningbeneficiary", Objects.toString(settings.beneficiary(), "the proposer"));
        settings.transactionGasCap().ifPresent(cap -> rules.put(prefix + "pertxgaslimit", Long.toString(cap)));
    }

    /** The heartbeat is not among these: no block's validity depends on it. */
    private static void putConsensus(Map<String, String> rules, String prefix, ConsensusSettings settings) {
        rules.put(prefix + "profile", settings.profile().genesisName());
        if (settings.profile().hasRevisions()) {
            rules.put(prefix + "compactrevision", Integer.toString(settings.revision()));
        }
        rules.put(
                prefix + "aggregatesignatures",
                Boolean.toString(settings.profile().aggregatesSignatures()));
        rules.put(prefix + "proposerpolicy", settings.proposerPolicy().toString());
        rules.put(prefix + "fairproposer", Boolean.toString(settings.fairProposer()));
        settings.periodMillis()
                .ifPresent(millis -> rules.put(prefix + "blockperiodmilliseconds", Long.toString(millis)));
        settings.blsKeys().forEach((owner, key) -> rules.put(prefix + "the BLS key of " + owner, key.toString()));
    }
}
