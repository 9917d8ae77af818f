// Takes a trip to its match with the types that openapi-typescript generated. Takes a URL and a queue.
import createClient from "openapi-fetch";
import type { components, paths, webhooks } from "./api.js";

declare const process: { argv: string[] };
const [baseUrl, queue] = process.argv.slice(2);
const client = createClient<paths>({ baseUrl });

function must<Value>(value: Value | null | undefined | false): Value {
  if (!value) throw new Error("The service gave an unexpected reply.");
  return value;
}

const params = { path: { queue } };
const { rules } = must((await client.PUT("/v1/queues/{queue}", { params, body: { patience: 5 } })).data);
const lot: components["schemas"]["Lot" | "MultiLot"] | null = rules.lot;
must(rules.patience === 5 && lot === null);
must((await client.PUT("/v1/queues/{queue}", { params, body: rules })).data);
const patched = await client.PATCH("/v1/queues/{queue}", { params, body: { patience: null, capacity: 9 } });
must(patched.data?.rules.patience === 12);
const revisions = must((await client.GET("/v1/queues/{queue}/revisions", { params })).data).items;
must((await client.PUT("/v1/queues/{queue}", { params, body: revisions[1].config })).data?.rules.patience === 5);

const joined = await client.POST("/v1/queues/{queue}/drivers/{driver_id}/join", {
  params: { path: { queue, driver_id: "ann" } },
});
must(joined.data?.position === 1);

const items = [{ driver_id: "ann" }, { driver_id: "nobody" }];
const heard = must((await client.POST("/v1/queues/{queue}/heartbeats", { params, body: { items } })).data);
must(heard.items.map((item) => ("code" in item ? item.code : item.status)).join() === "waiting,unknown_driver");

const body = { destination: "loop", earnings: 30 };
const { trip_id, offer } = must((await client.POST("/v1/queues/{queue}/trips", { params, body })).data);
await client.POST("/v1/queues/{queue}/offers/{offer_id}/accept", {
  params: { path: { queue, offer_id: must(offer).offer_id } },
});
const trip = await client.GET("/v1/queues/{queue}/trips/{trip_id}", { params: { path: { queue, trip_id } } });

type Message = webhooks["queue.events"]["post"]["requestBody"]["content"]["application/json"];
const events: Message["data"]["events"] = must((await client.GET("/v1/queues/{queue}/events", { params })).data).items;
for (const event of events) {
  if (event.type === "offer_accepted") console.log(must(trip.data).status, event.driver_id);
}
