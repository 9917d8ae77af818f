"""What callers see of drivers, offers, trips and events, made from the records that scripts return."""

from rfifo.dispatch.store.views.driver import Driver as Driver
from rfifo.dispatch.store.views.driver import Place as Place
from rfifo.dispatch.store.views.driver import RemovedDriver as RemovedDriver
from rfifo.dispatch.store.views.driver import driver_view as driver_view
from rfifo.dispatch.store.views.driver import drivers_view as drivers_view
from rfifo.dispatch.store.views.event import Event as Event
from rfifo.dispatch.store.views.event import event_view as event_view
from rfifo.dispatch.store.views.offer import Offer as Offer
from rfifo.dispatch.store.views.offer import offer_view as offer_view
from rfifo.dispatch.store.views.times import moment as moment
from rfifo.dispatch.store.views.trip import Trip as Trip
from rfifo.dispatch.store.views.trip import trip_view as trip_view
