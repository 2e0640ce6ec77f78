// Streams one job to its end, knowing nothing of Taktline but its proto files.
//
//   npm install && node solve.js [HOST:PORT] [REQUEST.json]

import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const [address = "127.0.0.1:50051", file = beside("request.json")] = process.argv.slice(2);

const contract = loader.loadSync("taktline/v1/service.proto", {
  includeDirs: [beside("../../proto")],
  enums: String,
  defaults: true,
});
const { BalancingService } = grpc.loadPackageDefinition(contract).taktline.v1;
const client = new BalancingService(address, grpc.credentials.createInsecure());
const metadata = new grpc.Metadata();
if (process.env.TAKTLINE_API_KEY) {
  metadata.set("authorization", `Bearer ${process.env.TAKTLINE_API_KEY}`);
}

// A proxy reports a front end's death as INTERNAL or UNKNOWN. The service's own errors have details.
function isPassing({ code, metadata }) {
  const { UNAVAILABLE, CANCELLED, INTERNAL, UNKNOWN } = grpc.status;
  const isBare = !metadata?.get("grpc-status-details-bin").length;
  return code === UNAVAILABLE || (isBare && [CANCELLED, INTERNAL, UNKNOWN].includes(code));
}

// With a request id, sending the request again cannot start a second job.
async function* updates(request) {
  let jobId;
  let afterSequence = 0;
  for (let failures = 1; ; failures++) {
    try {
      const stream = jobId
        ? client.WatchJob({ jobId, afterSequence }, metadata)
        : client.Solve(request, metadata);
      for await (const response of stream) {
        jobId ??= response.jobId;
        afterSequence = response.update.sequence;
        failures = 1;
        yield response.update;
      }
      return;
    } catch (error) {
      if (!isPassing(error) || failures === 20) throw error;
      await sleep(500);
    }
  }
}

try {
  const request = { requestId: randomUUID(), ...JSON.parse(readFileSync(file, "utf8")) };
  for await (const update of updates(request)) {
    const { sequence, objective = "none", lowerBound = "none", balance, evaluation } = update;
    console.log(`update ${sequence}: best ${objective}, bound ${lowerBound}`);
    if (!update.final) continue;
    console.log(`${update.outcome} ${update.stopReason} ${update.explanation}`.trim());
    balance?.stations.forEach(({ tasks }, index) => {
      console.log(`station ${index + 1}, load ${evaluation.loads[index]}: ${tasks.join(" ")}`);
    });
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  client.close();
}
