// Takes a URL and a queue.
package main

import (
	"context"
	"fmt"
	"net/http"
	"os"

	api "github.com/GIT_USER_ID/GIT_REPO_ID"
)

func must[Reply any](reply Reply, _ *http.Response, err error) Reply {
	if err != nil {
		panic(err)
	}
	return reply
}

func main() {
	configuration := api.NewConfiguration()
	configuration.Servers = api.ServerConfigurations{{URL: os.Args[1]}}
	client, ctx, queue := api.NewAPIClient(configuration), context.Background(), os.Args[2]

	var words []any
	if must(client.QueuesAPI.ListQueues(ctx).Execute()).Next.Get() == nil {
		words = append(words, "last-page")
	}
	for product := range must(client.QueuesAPI.GetQueue(ctx, queue).Execute()).Rules.Products {
		words = append(words, product)
	}
	both := api.Heartbeats{Items: []api.Heartbeat{{DriverId: "bob"}, {DriverId: "nobody"}}}
	heard := must(client.DriversAPI.Heartbeats(ctx, queue).Heartbeats(both).Execute()).Items
	words = append(words, heard[0].Driver.Status, heard[1].ProblemDetails.Code)
	for _, event := range must(client.QueuesAPI.ListEvents(ctx, queue).Execute()).Items {
		if event.OfferAccepted != nil {
			words = append(words, event.OfferAccepted.DriverId)
		}
	}
	fmt.Println(words...)
}
