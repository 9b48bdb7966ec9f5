// A library on loopback: Apache with HTTPS and the examples from deploy/, and SimpleSAMLphp as its identity provider.

import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";

import { root, startGateway, until } from "./rig.js";

const SECRET = "a-secret-that-only-this-test-knows";
const USER = "urn:oid:1.3.6.1.4.1.5923.1.1.1.6";
const GROUPS = "urn:oid:1.3.6.1.4.1.5923.1.1.1.9";
const MODULES = "/usr/lib/apache2/modules";
/** Each account's password is its name. */
const ACCOUNTS = {
  member: ["student@uni.test", "member@uni.test"],
  guest: ["affiliate@uni.test"],
  archivist: ["member@uni.test", "staff@uni.test"],
};

async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function isListening(port) {
  return new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(Boolean(socket.end())));
    socket.on("error", () => resolve(false));
  });
}

/** One key serves for TLS, for the identity provider and for the service provider. Returns the certificate's Base64. */
function writeKey(folder) {
  execSync("openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -keyout sp.key -out sp.cert", { cwd: folder, stdio: "pipe" });
  chmodSync(join(folder, "sp.key"), 0o644);
  return readFileSync(join(folder, "sp.cert"), "utf8").replace(/-----.*-----|\s/g, "");
}

function writeIdentityProvider(folder, urls) {
  const php = (name, variable, value) => writeFileSync(join(folder, name), `<?php $${variable} = json_decode('${JSON.stringify(value)}', true);`);
  mkdirSync(join(folder, "tmp"));
  chmodSync(join(folder, "tmp"), 0o777);
  php("config.php", "config", {
    baseurlpath: `${urls.idp}/`,
    certdir: `${folder}/`,
    metadatadir: `${folder}/`,
    tempdir: join(folder, "tmp"),
    secretsalt: SECRET,
    "auth.adminpassword": SECRET,
    "admin.checkforupdates": false,
    "logging.handler": "errorlog",
    "enable.saml20-idp": true,
    "module.enable": { exampleauth: true, core: true, saml: true },
    "session.phpsession.savepath": join(folder, "tmp"),
    "session.cookie.secure": true,
  });
  const accounts = Object.entries(ACCOUNTS).map(([name, groups]) => [`${name}:${name}`, { [USER]: [`${name}@uni.test`], [GROUPS]: groups }]);
  php("authsources.php", "config", { accounts: { 0: "exampleauth:UserPass", ...Object.fromEntries(accounts) } });
  php("saml20-idp-hosted.php", "metadata", { [urls.idp]: { host: "__DEFAULT__", privatekey: "sp.key", certificate: "sp.cert", auth: "accounts" } });
  const providers = [urls.archive, urls.desk].map((url) => [
    `${url}/mellon/metadata`,
    { AssertionConsumerService: `${url}/mellon/postResponse`, SingleLogoutService: `${url}/mellon/logout`, "sign.logout": true },
  ]);
  php("saml20-sp-remote.php", "metadata", Object.fromEntries(providers));

  const redirect = 'Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect"';
  writeFileSync(
    join(folder, "idp.xml"),
    `<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="${urls.idp}">
      <IDPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
        <KeyDescriptor use="signing"><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#">
          <X509Data><X509Certificate>${writeKey(folder)}</X509Certificate></X509Data>
        </KeyInfo></KeyDescriptor>
        <SingleLogoutService ${redirect} Location="${urls.idp}/saml2/idp/SingleLogoutService.php"/>
        <SingleSignOnService ${redirect} Location="${urls.idp}/saml2/idp/SSOService.php"/>
      </IDPSSODescriptor>
    </EntityDescriptor>`,
  );
}

function writeApache(folder, port, gateway) {
  const example = (name) =>
    readFileSync(join(root, `deploy/${name}.conf`), "utf8")
      .replaceAll("http://127.0.0.1:8080", gateway.url)
      .replaceAll("http://127.0.0.1:8081", gateway.staff)
      .replaceAll("/etc/apache2/mellon", folder)
      .replaceAll("192.0.2.0/24", "127.0.0.1")
      .replaceAll("SECRET", SECRET);
  const host = (name, inside) => `<VirtualHost *:${port}>
    ServerName ${name}
    ServerAlias *.${name}
    SSLEngine On
    SSLCertificateFile ${folder}/sp.cert
    SSLCertificateKeyFile ${folder}/sp.key
    ${inside}
  </VirtualHost>`;
  const names = ["mpm_prefork", "authn_core", "authz_core", "authz_host", "authz_user", "alias", "env", "headers", "proxy", "proxy_http", "ssl", "auth_mellon"];
  const lines = [
    ...names.map((name) => `LoadModule ${name}_module ${MODULES}/mod_${name}.so`),
    `LoadModule php_module ${MODULES}/${readdirSync(MODULES).find((name) => name.startsWith("libphp"))}`,
    `ServerName 127.0.0.1\nListen 127.0.0.1:${port}\nUser nobody\nGroup nogroup\nPidFile apache.pid\nErrorLog error.log`,
    `MellonLockFile ${folder}/tmp/mellon.lock`,
    host("archive.test", `RedirectMatch "^/$" "/net/"\n${example("apache")}${example("apache-login")}`),
    host("desk.test", example("apache-desk") + example("apache-login")),
    host("replay.test", example("apache-replay")),
    host(
      "idp.test",
      `DocumentRoot /usr/share/simplesamlphp/www
      SetEnv SIMPLESAMLPHP_CONFIG_DIR ${folder}
      <FilesMatch "\\.php$">\nSetHandler application/x-httpd-php\n</FilesMatch>`,
    ),
  ];
  writeFileSync(join(folder, "apache.conf"), lines.join("\n") + "\n");
}

/** Serves the samples. Every caller is off campus. */
export async function startFederation(folder) {
  chmodSync(folder, 0o755);
  const port = await freePort();
  const portOfGateway = await freePort();
  const urls = Object.fromEntries(["archive", "desk", "idp"].map((name) => [name, `https://${name}.test:${port}`]));
  const settings = {
    METSGATE_SERVER__LISTEN: `127.0.0.1:${portOfGateway}`,
    METSGATE_SERVER__BASE_URL: `${urls.archive}/net`,
    METSGATE_SERVER__ADMIN_URL: urls.desk,
    METSGATE_SERVER__TRUSTED_PROXIES: "127.0.0.1",
    METSGATE_ARCHIVE__SOURCES: join(root, "samples"),
    METSGATE_OWNER__NAME: "Musterarchiv für Netzliteratur",
    METSGATE_REPLAY__BASE_URL: `https://{work}.replay.test:${port}`,
    METSGATE_ACCESS__CAMPUS_LOGINS: "member@uni.test",
    METSGATE_ACCESS__COPYING: "10%",
    METSGATE_LOGIN__PROXY_SECRET: SECRET,
    METSGATE_LOGIN__STAFF: "staff@uni.test",
    METSGATE_LOGIN__LOGOUT_URL: "/mellon/logout?ReturnTo=/",
  };
  const gateway = await startGateway(folder, settings);
  writeIdentityProvider(folder, urls);
  writeApache(folder, port, gateway);
  // Apache signals its whole process group when it stops, so it gets one of its own.
  const apache = spawn("/usr/sbin/apache2", ["-DFOREGROUND", "-d", folder, "-f", "apache.conf"], { detached: true, stdio: "inherit" });
  await until(() => isListening(port));
  const stop = () => Promise.all([gateway.stop(), apache.kill() && once(apache, "exit")]);
  return { site: `${urls.archive}/net`, desk: urls.desk, run: gateway.run, stop };
}
