// Takes a URL and a queue.
import { Configuration, DriversApi, QueuesApi } from "./index";

declare const process: { argv: string[] };

async function main([basePath, queue]: string[]) {
  const configuration = new Configuration({ basePath });
  const queues = new QueuesApi(configuration);
  const cursor = (await queues.listQueues()).next ?? "last-page";
  const products = Object.keys((await queues.getQueue({ queue })).rules.products);
  const heartbeats = { items: [{ driverId: "bob" }, { driverId: "nobody" }] };
  const heard = await new DriversApi(configuration).heartbeats({ queue, heartbeats });
  const outcomes = heard.items.map((item) => ("code" in item ? item.code : item.status));
  const events = (await queues.listEvents({ queue })).items;
  const accepted = events.flatMap((event) => (event.type === "offer_accepted" ? [event.driverId] : []));
  console.log(cursor, ...products, ...outcomes, ...accepted);
}

main(process.argv.slice(2));
