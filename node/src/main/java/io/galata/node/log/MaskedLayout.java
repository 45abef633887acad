package io.galata.node.log;

import ch.qos.logback.classic.PatternLayout;
import ch.qos.logback.classic.spi.ILoggingEvent;
import io.galata.node.setup.Secrets;

/** Lines of text and their stack traces without passwords, whichever library wrote them. logback.xml names it. */
public final class MaskedLayout extends PatternLayout {
    @Override
    public String doLayout(ILoggingEvent event) {
        return Secrets.mask(super.doLayout(event));
    }
}
