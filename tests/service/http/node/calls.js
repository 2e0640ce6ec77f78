// Calls the service with the Connect project's own client, which knows only the contract.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createFileRegistry, fromBinary, fromJsonString } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { Code, createClient } from "@connectrpc/connect";
import { compressionGzip, createConnectTransport } from "@connectrpc/connect-node";

const [address, contract] = process.argv.slice(2);
const registry = createFileRegistry(fromBinary(FileDescriptorSetSchema, readFileSync(contract)));
const service = registry.getService("taktline.v1.BalancingService");
const { problem, options } = fromJsonString(
  registry.getMessage("taktline.v1.SubmitJobRequest"),
  readFileSync("request.json", "utf8"),
);
const OPTIMAL = 1;

const modes = {
  json: { useBinaryFormat: false },
  binary: { useBinaryFormat: true },
  "gzip and GET": { sendCompression: compressionGzip, compressMinBytes: 1, useHttpGet: true },
};
for (const [name, mode] of Object.entries(modes)) {
  const transport = { baseUrl: `http://${address}`, httpVersion: "1.1", ...mode };
  const client = createClient(service, createConnectTransport(transport));

  let last;
  for await (last of client.solve({ problem, options }, { timeoutMs: 100_000 }));
  assert.deepEqual([last.update.final, last.update.outcome], [true, OPTIMAL]);
  const { job } = await client.getJob({ jobId: last.jobId });
  assert.deepEqual(job.latest, last.update);
  const { evaluation } = await client.evaluateBalance({ problem, balance: last.update.balance });
  assert.ok(evaluation.valid);

  await client.deleteJob({ jobId: job.id });
  await assert.rejects(client.getJob({ jobId: job.id }), { code: Code.NotFound });
  await assert.rejects(client.solve({})[Symbol.asyncIterator]().next(), (error) => {
    assert.equal(error.code, Code.InvalidArgument);
    assert.equal(error.details[0].type, "google.rpc.ErrorInfo");
    return Buffer.from(error.details[0].value).includes("INVALID_REQUEST");
  });
  console.log(name, "ok");
}
