import asyncio
from concurrent.futures import ThreadPoolExecutor

from classroom.joining.queue import queue_joiners


def test_joiners_go_through_a_few_at_a_time_in_order_and_other_pages_do_not_wait(rf, settings):
    settings.CONCURRENT_JOINS = 2
    paths = [*(f"/join/{number}" for number in range(5)), "/trade/1/"]

    async def rush():
        served, done = [], asyncio.Event()

        async def page(request):
            served.append(request.path)
            await done.wait()

        handle = queue_joiners(page)
        requests = asyncio.gather(*(handle(rf.get(path)) for path in paths))
        await asyncio.sleep(0)
        at_first = list(served)
        done.set()
        await requests
        return at_first, served[3:]

    # A thread of its own, since the browser tests keep an event loop on this one.
    with ThreadPoolExecutor() as thread:
        assert thread.submit(asyncio.run, rush()).result() == ([*paths[:2], "/trade/1/"], paths[2:5])
