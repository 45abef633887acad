# docker build -t galata:0.2.0 .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.m2 mvn -B -q -pl cli -am -Dquick -Prelease -DskipTests package \
    && mkdir /release \
    && tar -xzf cli/target/galata-*.tar.gz -C /release --strip-components=1

FROM eclipse-temurin:17-jre
RUN groupadd --gid 10001 galata \
    && useradd --uid 10001 --gid galata --home-dir /var/lib/galata --no-create-home galata \
    && install -d -o galata -g galata /var/lib/galata
COPY --from=build /release /opt/galata
ENV PATH=/opt/galata:$PATH
USER 10001:10001
WORKDIR /var/lib/galata
EXPOSE 8545 8645 8745 8845
ENTRYPOINT ["galata"]
CMD ["--help"]
