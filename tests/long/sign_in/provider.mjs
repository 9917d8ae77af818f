// npm's oidc-provider on loopback, set up as a platform would: an app for people, and a backend.
import { readFileSync } from "node:fs";
import Provider from "oidc-provider";

const { port, keys, groups, redirect, backendSecret } = JSON.parse(readFileSync(process.argv[2]));
// A header lets each test say how long its token lasts.
const lifetime = (context) => Number(context.get("Token-Seconds"));

const provider = new Provider(`http://127.0.0.1:${port}`, {
  jwks: { keys },
  clientDefaults: { id_token_signed_response_alg: keys[0].alg },
  clients: [
    {
      client_id: "app",
      token_endpoint_auth_method: "none",
      grant_types: ["authorization_code", "refresh_token"],
      redirect_uris: [redirect],
    },
    { client_id: "backend", client_secret: backendSecret, grant_types: ["client_credentials"], response_types: [] },
  ],
  features: {
    clientCredentials: { enabled: true },
    resourceIndicators: {
      useGrantedResource: () => true,
      getResourceServerInfo: () => ({
        scope: "queue",
        accessTokenFormat: "jwt",
        jwt: { sign: { alg: keys[0].alg, kid: keys[0].kid } },
      }),
    },
  },
  extraTokenClaims: (_, token) => ({ groups: groups[token.accountId ?? token.clientId] }),
  issueRefreshToken: () => true,
  ttl: { AccessToken: lifetime, ClientCredentials: lifetime },
});
provider.listen(port, "127.0.0.1");
