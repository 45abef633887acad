<configuration>
  <statusListener class="ch.qos.logback.core.status.NopStatusListener"/>

  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder class="ch.qos.logback.core.encoder.LayoutWrappingEncoder">
      <layout class="io.galata.node.log.MaskedLayout">
        <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSS'Z', UTC} %-5level %msg%n</pattern>
      </layout>
    </encoder>
  </appender>

  <logger name="io.galata" level="${GALATA_LOG_LEVEL:-INFO}"/>

  <!-- Peers and databases come and go. Galata says so in a line, where these would say it in pages. -->
  <logger name="org.apache.pekko.remote" level="OFF"/>
  <logger name="org.apache.pekko.cluster" level="OFF"/>
  <logger name="org.apache.pekko.stream.Materializer" level="OFF"/>
  <logger name="org.apache.pekko.actor.ActorSystemImpl" level="ERROR"/>
  <logger name="org.apache.pekko.serialization" level="ERROR"/>
  <logger name="org.apache.pekko.persistence" level="OFF"/>
  <logger name="org.apache.pekko.management" level="ERROR"/>
  <logger name="org.apache.pekko.util.ManifestInfo" level="ERROR"/>
  <logger name="com.zaxxer.hikari" level="OFF"/>
  <logger name="org.flywaydb" level="OFF"/>
  <logger name="io.zonky" level="OFF"/>

  <root level="WARN">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
