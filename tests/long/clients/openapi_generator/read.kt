// Takes two replies: the list of queues, and a driver.
import org.openapitools.client.infrastructure.Serializer
import org.openapitools.client.models.Driver
import org.openapitools.client.models.QueuePage

fun main(replies: Array<String>) {
    val cursor = Serializer.gson.fromJson(replies[0], QueuePage::class.java).next ?: "last-page"
    val driver = Serializer.gson.fromJson(replies[1], Driver::class.java)
    println("$cursor ${driver.status.value} ${driver.offer}")
}
