package io.galata.node.cli;

import io.galata.node.init.Authority;
import io.galata.node.init.NewFiles;
import io.galata.node.init.TlsKey;
import io.galata.node.setup.UserFiles;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "certificate",
        description = "Gets a member a TLS certificate, while its key stays with it.",
        subcommands = {CertificateCommand.Request.class, CertificateCommand.Sign.class})
final class CertificateCommand {
    @Command(name = "request", description = "For the member: makes tls-key.pem to keep, and tls.csr to send.")
    static final class Request extends ReportingCommand {
        @Parameters(paramLabel = "DIR", arity = "0..1", description = "The node's folder (default: this one).")
        private Path folder = Path.of("");

        @Override
        public Integer call() {
            TlsKey key = TlsKey.generate();
            new NewFiles()
                    .secret(TlsKey.FILE, key.pem())
                    .text("tls.csr", key.request())
                    .addTo(folder);
            String request = folder.resolve("tls.csr").toString();
            String fingerprint = TlsKey.fingerprint(key.publicKey());
            return report(
                    Map.of("request", request, "fingerprint", fingerprint),
                    List.of(row("request", request), row("fingerprint", fingerprint)));
        }
    }

    @Command(name = "sign", description = "For the holder of the authority's key: answers a request.")
    static final class Sign extends ReportingCommand {
        @Parameters(paramLabel = "REQUEST", description = "A PKCS #10 request in PEM. Only its public key is used.")
        private Path request = Path.of("");

        @Option(
                names = "--host",
                paramLabel = "NAME,...",
                split = ",",
                hideParamSyntax = true,
                required = true,
                description = "The name or IP address by which peers reach the node.")
        private List<String> hosts = new ArrayList<>();

        @Option(
                names = "--network",
                paramLabel = "DIR",
                description = "The folder with ca.pem and ca-key.pem (default: ${DEFAULT-VALUE}).")
        private Path network = Path.of(InitCommand.DEFAULT_FOLDER);

        @Override
        public Integer call() {
            var key = TlsKey.requestedIn(request);
            Path certificate = request.resolveSibling(Authority.ISSUED_FILE);
            UserFiles.createSecret(
                    certificate, Authority.read(network).certify(key, hosts).getBytes(StandardCharsets.US_ASCII));
            String fingerprint = TlsKey.fingerprint(key);
            return report(
                    Map.of("certificate", certificate.toString(), "fingerprint", fingerprint),
                    List.of(row("certificate", certificate), row("fingerprint", fingerprint)));
        }
    }
}
