<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{HH:mm:ss.SSS} %-5level %msg%n</pattern>
    </encoder>
  </appender>
  <logger name="io.galata" level="${GALATA_LOG_LEVEL:-WARN}"/>
  <logger name="org.apache.pekko.actor" level="ERROR"/>
  <root level="OFF">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
