package io.galata.gateway.rpc.trace;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.evm.Message;
import io.galata.ethereum.evm.Outcome;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Executed;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.JsonOut;
import io.galata.gateway.rpc.json.RpcException;
import io.galata.gateway.rpc.view.Errors;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gathers the tree of calls that a transaction makes, as explorers and Foundry read it. */
final class CallTracer implements Tracer {
    /** The least that a frame or a log takes as JSON, besides its data. */
    private static final int ENTRY_BYTES = 100;

    /** @param position how many calls its frame had made by then */
    private record PlacedLog(Log log, int position) {}

    private static final class Frame {
        final String type;
        final Address from;
        final Address to;
        final @Nullable BigInteger value;
        final Bytes input;
        final List<Frame> calls = new ArrayList<>();
        final List<PlacedLog> logs = new ArrayList<>();
        long gas;
        long gasUsed;
        Bytes output = Bytes.EMPTY;

        @Nullable
        String error;

        Frame(String type, Address from, Address to, @Nullable BigInteger value, Bytes input) {
            this.type = type;
            this.from = from;
            this.to = to;
            this.value = value;
            this.input = input;
        }
    }

    private record Open(Frame frame, Address account) {}

    private final boolean onlyTopCall;
    private final boolean withLog;
    private final int maxBytes;
    private final Deque<Open> open = new ArrayDeque<>();
    private final List<Frame> top = new ArrayList<>();
    private long bytes;

    CallTracer(boolean onlyTopCall, boolean withLog, int maxBytes) {
        this.onlyTopCall = onlyTopCall;
        this.withLog = withLog;
        this.maxBytes = maxBytes;
    }

    void write(TransactionBody body, Function<Tracer, Executed> run, JsonOut out) {
        Executed executed = run.apply(this);
        Frame root = top.get(0);
        root.gas = body.gasLimit();
        root.gasUsed = executed.gasUsed();
        out.value(view(root, true));
    }

    @Override
    public void enter(Message message) {
        boolean kept = open.isEmpty() || !onlyTopCall;
        Frame frame = new Frame(
                message.kind().name(),
                open.isEmpty() ? message.caller() : open.element().account(),
                message.codeAddress(),
                message.kind() == Message.Kind.STATICCALL ? null : message.value(),
                kept ? message.input().copy(maxBytes) : Bytes.EMPTY);
        frame.gas = message.gas();
        if (kept) {
            count(frame.input);
            (open.isEmpty() ? top : open.element().frame().calls).add(frame);
        }
        open.push(new Open(frame, message.target()));
    }

    @Override
    public void exit(Outcome outcome) {
        Frame frame = open.pop().frame();
        if (open.isEmpty() || !onlyTopCall) {
            count(outcome.output());
            frame.output = outcome.output();
            frame.gasUsed = frame.gas - outcome.gasLeft();
            frame.error = outcome.succeeded() ? null : outcome.cause();
        }
    }

    @Override
    public void log(Log log) {
        if (withLog && (open.size() == 1 || !onlyTopCall)) {
            count(log.data());
            Frame frame = open.element().frame();
            frame.logs.add(new PlacedLog(log, frame.calls.size()));
        }
    }

    @Override
    public void selfDestruct(Address account, Address heir, BigInteger balance) {
        if (!onlyTopCall) {
            count(Bytes.EMPTY);
            open.element().frame().calls.add(new Frame("SELFDESTRUCT", account, heir, balance, Bytes.EMPTY));
        }
    }

    private void count(Bytes data) {
        bytes += ENTRY_BYTES + 2L * data.size();
        if (bytes > maxBytes) {
            throw RpcException.overLimit("The trace is larger than " + maxBytes + " bytes", "max-response-size");
        }
    }

    /** @param lasts whether every call around this one succeeded, without which its logs are void */
    private static Json view(Frame frame, boolean lasts) {
        boolean succeeded = frame.error == null;
        return Json.object(out -> {
            out.name("type").text(frame.type);
            out.name("from").data(frame.from);
            if (succeeded || !frame.type.startsWith("CREATE")) {
                out.name("to").data(frame.to);
            }
            if (frame.value != null) {
                out.name("value").quantity(frame.value);
            }
            out.name("gas").quantity(frame.gas);
            out.name("gasUsed").quantity(frame.gasUsed);
            out.name("input").data(frame.input);
            if (frame.output.size() > 0) {
                out.name("output").data(frame.output);
            }
            if (!succeeded) {
                out.name("error").text(frame.error);
                Errors.revertReason(frame.output)
                        .ifPresent(reason -> out.name("revertReason").text(reason));
            }
            if (!frame.calls.isEmpty()) {
                out.name("calls").array(frame.calls, call -> view(call, lasts && succeeded));
            }
            if (!frame.logs.isEmpty() && lasts && succeeded) {
                out.name("logs").array(frame.logs, CallTracer::view);
            }
        });
    }

    private static Json view(PlacedLog placed) {
        return Json.object(out -> {
            out.name("address").data(placed.log().address());
            out.name("topics").array(placed.log().topics(), Json::data);
            out.name("data").data(placed.log().data());
            out.name("position").quantity(placed.position());
        });
    }
}
