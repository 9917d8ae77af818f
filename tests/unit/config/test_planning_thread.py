import asyncio

from rfifo.config.live.planning_thread import in_planning_thread


async def test_each_caller_gets_its_own_result_or_error_however_many_ask_at_once():
    asked = [in_planning_thread(divmod, 100, divisor) for divisor in range(40)]

    failure, *results = await asyncio.gather(*asked, return_exceptions=True)

    assert isinstance(failure, ZeroDivisionError)
    assert results == [divmod(100, divisor) for divisor in range(1, 40)]


async def test_a_caller_that_is_cancelled_takes_no_other_plan_with_it():
    leaving, staying = (asyncio.ensure_future(in_planning_thread(abs, number)) for number in (-1, -2))
    await asyncio.sleep(0)

    leaving.cancel()

    assert await staying == 2
    assert await in_planning_thread(abs, -3) == 3
