package io.galata.gateway.rpc.trace;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.evm.Message;
import io.galata.ethereum.evm.Outcome;
import io.galata.ethereum.evm.Status;
import io.galata.ethereum.evm.Step;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Executed;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.JsonOut;
import io.galata.gateway.rpc.json.Param;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes each instruction as it runs, in Besu's form: the stack as it was before, memory and storage as after. */
final class OpcodeLogger implements Tracer {
    /** @param limit of steps; zero for none */
    record Options(boolean stack, boolean memory, boolean storage, boolean returnData, long limit) {
        static Options read(Param options) {
            Param disableMemory = options.field("disableMemory");
            return new Options(
                    !options.field("disableStack").flag(),
                    options.field("enableMemory").flag() || (disableMemory.isPresent() && !disableMemory.flag()),
                    !options.field("disableStorage").flag(),
                    options.field("enableReturnData").flag(),
                    options.field("limit").optional(Param::ceiling).orElse(0L));
        }
    }

    private final Options options;
    private final int maxBytes;
    private final JsonOut out;

    /** The latest step. It is held back until the next event tells whether it ended its call. */
    private @Nullable Entry held;

    private long count;

    OpcodeLogger(Options options, int maxBytes, JsonOut out) {
        this.options = options;
        this.maxBytes = maxBytes;
        this.out = out;
    }

    void write(Function<Tracer, Executed> run) {
        out.object(members -> {
            AtomicReference<Executed> result = new AtomicReference<>();
            out.name("structLogs").elements(steps -> result.set(run.apply(this)));
            Executed executed = requireNonNull(result.get());
            out.name("gas").number(executed.gasUsed());
            out.name("failed").bool(!executed.succeeded());
            out.name("returnValue")
                    .text(
                            executed.succeeded()
                                    ? HexFormat.of().formatHex(executed.output().array())
                                    : "");
        });
    }

    @Override
    public boolean wantsSteps() {
        return true;
    }

    @Override
    public void beforeStep(Step step) {
        flush(null);
        if (options.limit() == 0 || count++ < options.limit()) {
            held = new Entry(step);
        }
    }

    @Override
    public void afterStep(long cost) {
        if (held != null) {
            held.complete(cost);
        }
    }

    @Override
    public void enter(Message message) {
        flush(null);
    }

    @Override
    public void exit(Outcome outcome) {
        flush(outcome);
    }

    private void flush(@Nullable Outcome ending) {
        Entry entry = held;
        held = null;
        if (entry != null) {
            out.object(members -> entry.write(ending));
        }
    }

    /** Besu's names, where they differ from the EVM's. */
    private static String errorName(Status status) {
        return switch (status) {
            case OUT_OF_GAS -> "INSUFFICIENT_GAS";
            case INVALID_OPCODE, INACTIVE_OPCODE -> "INVALID_OPERATION";
            case INVALID_JUMP -> "INVALID_JUMP_DESTINATION";
            case STACK_UNDERFLOW -> "INSUFFICIENT_STACK_ITEMS";
            case STACK_OVERFLOW -> "TOO_MANY_STACK_ITEMS";
            case WRITE_IN_STATIC_CALL -> "ILLEGAL_STATE_CHANGE";
            case RETURN_DATA_OUT_OF_BOUNDS -> "INVALID_RETURN_DATA_BUFFER_ACCESS";
            default -> status.name();
        };
    }

    private final class Entry {
        final Step step;
        final String opcode;
        final int pc;
        final long gas;
        final long refund;
        final int depth;
        final Bytes returnData;

        /** The top comes last. */
        final List<Word> stack = new ArrayList<>();

        long cost;
        Bytes memory = Bytes.EMPTY;
        Map<Word, Word> storage = Map.of();

        Entry(Step step) {
            this.step = step;
            opcode = step.opcode();
            pc = step.pc();
            gas = step.gas();
            refund = step.refund();
            depth = step.message().depth() + 1;
            returnData = options.returnData() ? step.returnData() : Bytes.EMPTY;
            for (int i = (options.stack() ? step.stackSize() : Math.min(2, step.stackSize())) - 1; i >= 0; i--) {
                stack.add(step.stack(i));
            }
        }

        void complete(long charged) {
            cost = charged;
            if (options.memory()) {
                memory = step.memory().copy(maxBytes / Word.SIZE * Word.SIZE);
            }
            int top = stack.size() - 1;
            if (opcode.equals("SSTORE") && top >= 1) {
                storage = Map.of(stack.get(top), stack.get(top - 1));
            } else if (opcode.equals("SLOAD") && top >= 0 && step.stackSize() > 0) {
                storage = Map.of(stack.get(top), step.stack(0));
            }
        }

        void write(@Nullable Outcome ending) {
            Status status = ending == null ? Status.SUCCESS : ending.status();
            boolean halted = status != Status.SUCCESS && status != Status.REVERTED;
            out.name("pc").number(pc);
            out.name("op")
                    .text(status == Status.INVALID_OPCODE || status == Status.INACTIVE_OPCODE ? "INVALID" : opcode);
            out.name("gas").number(gas);
            out.name("gasCost").number(cost);
            out.name("depth").number(depth);
            if (refund > 0) {
                out.name("refund").number(refund);
            }
            if (options.stack()) {
                out.name("stack").array(stack, word -> Json.quantity(word.toBigInteger()));
            }
            if (memory.size() > 0) {
                out.name("memory")
                        .value(Json.array(
                                memory.size() / Word.SIZE,
                                i -> Json.data(
                                        Arrays.copyOfRange(memory.array(), i * Word.SIZE, (i + 1) * Word.SIZE))));
            }
            if (returnData.size() > 0) {
                out.name("returnData").data(returnData);
            }
            if (options.storage() && !storage.isEmpty() && !halted) {
                out.name("storage")
                        .object(slots -> storage.forEach((slot, value) ->
                                out.name(slot.toHash().toString()).data(value.toHash())));
            }
            if (halted) {
                out.name("error").text(errorName(status));
            } else if (ending != null
                    && status == Status.REVERTED
                    && ending.output().size() > 0) {
                out.name("reason").quantity(new BigInteger(1, ending.output().array()));
            }
        }
    }
}
