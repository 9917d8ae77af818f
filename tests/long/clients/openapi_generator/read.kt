// Takes four replies: the list of queues, a queue, two heartbeats, and the queue's events.
import org.openapitools.client.infrastructure.Serializer
import org.openapitools.client.models.*

inline fun <reified Model> read(reply: String): Model = Serializer.gson.fromJson(reply, Model::class.java)

fun main(replies: Array<String>) {
    val cursor = read<QueuePage>(replies[0]).next ?: "last-page"
    val products: Map<String, Product> = read<Queue>(replies[1]).rules.products
    val (bob, nobody) = read<HeartbeatReplies>(replies[2]).items.map { it.actualInstance }
    val outcomes = "${(bob as Driver).status.value} ${(nobody as ProblemDetails).code.value}"
    val accepted = read<EventPage>(replies[3]).items.map { it.actualInstance }.filterIsInstance<OfferAccepted>()
    println("$cursor ${products.keys.single()} $outcomes ${accepted.single().driverId}")
}
