// The npm package oidc-provider on a free port of loopback. Any password logs in.
// Prints its address, then takes its one client as JSON on standard input.
import {createServer} from "node:http"
import {json} from "node:stream/consumers"
import Provider from "oidc-provider"

const server = createServer()
await new Promise((done) => server.listen(0, "127.0.0.1", done))
const issuer = `http://127.0.0.1:${server.address().port}`
console.log(issuer)
const client = await json(process.stdin)
const provider = new Provider(issuer, {
  clients: [client],
  claims: {email: ["email", "email_verified"], profile: ["nickname"]},
  cookies: {keys: ["for tests"]},
  pkce: {required: () => true},
  findAccount: (context, id) => ({
    accountId: id,
    claims: () => ({sub: id, email: id, email_verified: true}),
  }),
})
server.on("request", provider.callback())
console.log("ready")
